// Who has been named in a declared cell.
MATCH (suspect:Suspect)-[:NAMED_IN]->(:Cell {id: $cell})
RETURN collect(DISTINCT suspect.id) AS ids
