// Texts that may happen to name someone erased, but are another's own or carry meaning, so that they must stay.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell) WHERE spell.name IS NOT NULL
RETURN 'the name of suspect ' + suspect.id AS place, spell.name AS text
UNION
MATCH (suspect:Suspect)-[:USES]->(used)
RETURN 'an identifier of suspect ' + suspect.id AS place, used.identifier AS text
UNION
MATCH (cell:Cell)
RETURN 'the name of cell ' + cell.id AS place, cell.id AS text
UNION
MATCH (model:ModelVersion)
RETURN 'version ' + model.version + ' of the model file' AS place, model.text AS text
