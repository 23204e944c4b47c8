// Suspects by their very id or name, or by the start of an identifier.
MATCH (suspect:Suspect {id: $text}) WHERE VISIBLE(suspect.id) RETURN suspect.id AS id, null AS identifier
UNION
MATCH (suspect:Suspect {name: $text}) WHERE VISIBLE(suspect.id)
RETURN suspect.id AS id, null AS identifier ORDER BY id LIMIT $limit
UNION
UNWIND $spellings AS spelling
MATCH (suspect:Suspect)-[:USES]->(held:Identifier) WHERE held.identifier STARTS WITH spelling AND VISIBLE(suspect.id)
RETURN suspect.id AS id, held.identifier AS identifier ORDER BY identifier, id LIMIT $limit
