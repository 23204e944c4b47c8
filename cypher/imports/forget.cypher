// Removes the record of an import that changed nothing.
MATCH (import:Import {id: $id})
OPTIONAL MATCH (import)-[:NAMES]->(part)
DETACH DELETE import, part
