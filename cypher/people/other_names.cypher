// Texts that may happen to name someone erased, but are another's own or carry meaning, so that they must stay.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell) WHERE spell.name IS NOT NULL AND VISIBLE(suspect.id)
RETURN 'the name of suspect ' + suspect.id AS place, spell.name AS text
UNION
MATCH (suspect:Suspect)-[:USES]->(used) WHERE VISIBLE(suspect.id)
RETURN 'an identifier of suspect ' + suspect.id AS place, used.identifier AS text
UNION
MATCH (cell:Cell) WHERE VISIBLE_CELL(cell.id)
RETURN 'the name of cell ' + cell.id AS place, cell.id AS text
UNION
MATCH (model:ModelVersion)
RETURN 'version ' + model.version + ' of the model file' AS place, model.text AS text
