// Those whose every spell had closed when the horizon's slice began. A restriction holds a person back.
MATCH (suspect:Suspect&!Restricted)
WHERE NOT EXISTS { (suspect)-[:ENROLLED]->(spell) WHERE spell.closed IS NULL OR spell.closed.epochMillis > $begins }
WITH suspect ORDER BY suspect.id
RETURN collect(suspect.id) AS ids
