// Opens an import, and reserves a number for each of its observations.
MATCH (store:Store)
WITH store, coalesce(store.imports, 0) + 1 AS id, coalesce(store.observations, 0) + 1 AS number
SET store.imports = id, store.observations = number + $observations - 1
CREATE (:Import {
  id: id, state: 'loading', action: $action, by: $by, at: datetime(), kinds: $kinds, digest: $digest, file: $file,
  streams: $streams, streams_latest: $streams_latest,
  earliest: CASE WHEN $earliest IS NOT NULL THEN datetime({epochMillis: $earliest}) END,
  latest: CASE WHEN $latest IS NOT NULL THEN datetime({epochMillis: $latest}) END
})
RETURN id, number
