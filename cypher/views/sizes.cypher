// The size of the whole case, from the database's own counts. A restricted person has no ties and is in no cell.
// Names nobody.
RETURN COUNT { (:Suspect) } - COUNT { (:Restricted) } AS suspects, COUNT { ()-[:TIE]->() } AS ties,
       COUNT { (:CellAssessment {slice: $slice}) } AS cells
