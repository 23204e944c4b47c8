// The first $most people whom each of some imports names, and how many it names in all.
UNWIND $ids AS id
MATCH (import:Import {id: id})-[:NAMES]->(part) WHERE VISIBLE_IMPORT(import)
WITH id, part ORDER BY part.members[0]
RETURN id, collect(part.members[..$most])[0] AS first, sum(size(part.members)) AS count
