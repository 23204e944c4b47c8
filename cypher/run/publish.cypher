// The slice is whole: say so, and drop the marks that it has honoured.
MATCH (store:Store)
SET store.slice = $slice, store.published_version = store.version
WITH store
MATCH (mark:Stale)
DELETE mark
