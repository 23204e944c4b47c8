// The store's bookkeeping, with the text of the current model.
MATCH (store:Store)
CALL () {
  OPTIONAL MATCH (mark:Stale) WHERE mark.job IN ['suspects', 'everything']
  RETURN min(mark.since) AS stale
}
OPTIONAL MATCH (model:ModelVersion {version: store.version})
RETURN store.format AS format, store.slice AS slice, store.horizon AS horizon, store.version AS version,
       store.published_version AS published_version, store.schedule_delay AS schedule_delay,
       CASE WHEN stale <= store.slice THEN stale - 1 ELSE store.slice END AS settled,
       coalesce(store.reslice, false) AS reslice, model.text AS text
