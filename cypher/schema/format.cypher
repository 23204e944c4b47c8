// The last migration applied; 0 for an empty database.
OPTIONAL MATCH (store:Store)
RETURN coalesce(max(store.format), 0) AS format
