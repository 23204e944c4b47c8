// Who has been named in a declared cell. A change of members leaves a restricted one as they are.
MATCH (suspect:Suspect)-[:NAMED_IN]->(:Cell {id: $cell}) WHERE VISIBLE(suspect.id)
RETURN collect(DISTINCT suspect.id) AS ids
