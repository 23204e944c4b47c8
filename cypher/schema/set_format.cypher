// Records that a migration is complete.
MATCH (store:Store)
SET store.format = $format
