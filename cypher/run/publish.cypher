// The slice is whole: say so, record whose published threat a replay has changed, and drop the marks that it has honoured.
MATCH (store:Store)
CALL (store) {
  WITH store WHERE EXISTS { (:Stale) }
  MATCH (suspect:Suspect) WHERE suspect.replaced IS NOT NULL
  WITH store, suspect, suspect.replaced[0] AS before
  REMOVE suspect.replaced
  WITH store, suspect, before
  MATCH (now:Assessment {slice: store.slice, suspect: suspect.id}) USING INDEX now:Assessment(slice, suspect)
  WHERE abs(now.threat - coalesce(before, 0)) >= 0.01
  CREATE (:Revision {
    suspect: suspect.id, slice: store.slice, before: before, after: now.threat, at: datetime(),
    cause: CASE store.version WHEN store.published_version THEN 'records' ELSE 'model' END
  })
}
SET store.slice = $slice, store.published_version = store.version
WITH store
MATCH (mark:Stale)
DELETE mark
