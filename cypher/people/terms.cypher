// What each suspect can be named by: their id, the names of their spells, and their identifiers.
MATCH (suspect:Suspect)
RETURN suspect.id AS id,
       [suspect.id] + [(suspect)-[:ENROLLED]->(spell) WHERE spell.name IS NOT NULL | spell.name]
                    + [(suspect)-[:USES]->(used) | used.identifier] AS terms
