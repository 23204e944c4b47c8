// Changes an import's state or counts.
MATCH (import:Import {id: $id})
SET import += $properties
