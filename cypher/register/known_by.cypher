// A suspect goes by the name in their latest spell that has one, and likewise for operations.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
WITH suspect, COLLECT { MATCH (suspect)-[:ENROLLED]->(spell) RETURN spell ORDER BY spell.opened DESC } AS spells
RETURN suspect.id AS id, head([spell IN spells WHERE spell.name IS NOT NULL | spell.name]) AS name,
       head([spell IN spells WHERE spell.operations IS NOT NULL | spell.operations]) AS operations
