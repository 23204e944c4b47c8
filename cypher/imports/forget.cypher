// Removes the record of an import that changed nothing.
MATCH (import:Import {id: $id})
DELETE import
