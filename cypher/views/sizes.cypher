// The size of the case, from the database's own counts.
RETURN COUNT { (:Suspect) } - COUNT { (:Restricted) } AS suspects, COUNT { ()-[:TIE]->() } AS ties,
       COUNT { (:CellAssessment {slice: $slice}) } AS cells
