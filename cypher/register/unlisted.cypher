// Suspects who have no spell left.
MATCH (suspect:Suspect) WHERE NOT (suspect)-[:ENROLLED]->()
RETURN collect(suspect.id) AS ids
