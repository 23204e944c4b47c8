// What a run must carry, from the counts that Neo4j keeps.
RETURN COUNT { (:Suspect) } AS suspects, COUNT { ()-[:TIE]->() } AS ties, COUNT { ()-[:DECLARED_TIE]->() } AS declared,
       COUNT { (:Contact) } AS contacts, COUNT { (:Unscored) } AS unscored
