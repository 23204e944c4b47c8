// Suspects by their very id, or by the start of an identifier.
MATCH (suspect:Suspect {id: $text}) RETURN suspect.id AS id, null AS identifier
UNION
UNWIND $spellings AS spelling
MATCH (suspect:Suspect)-[:USES]->(held:Identifier) WHERE held.identifier STARTS WITH spelling
RETURN suspect.id AS id, held.identifier AS identifier LIMIT $limit
