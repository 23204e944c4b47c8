// No slice of a new calendar has been scored.
MATCH (store:Store)
SET store.slice = 0
WITH store
MATCH (progress:Progress)
SET progress.slice = 0, progress.rebuild = false
