// How long observations are kept, and the horizon up to which deleting has finished.
// Names nobody.
MATCH (store:Store)
RETURN store.retention AS seconds, coalesce(store.swept, 0) AS swept
