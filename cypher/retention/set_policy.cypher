// Null turns retention off.
MATCH (store:Store)
SET store.retention = $seconds
