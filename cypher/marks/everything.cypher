// Sends every job back to the horizon.
MATCH (store:Store)
CREATE (:Stale {job: 'everything', bucket: 0, since: store.horizon + 1, a: [], done: true})
WITH store
MATCH (progress:Progress) WHERE progress.job IN ['suspects', 'ties'] AND progress.slice > store.horizon
SET progress.rebuild = true
