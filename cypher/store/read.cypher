// The store's bookkeeping, with the text of the current model.
MATCH (store:Store)
OPTIONAL MATCH (model:ModelVersion {version: store.version})
RETURN store.format AS format, store.slice AS slice, store.horizon AS horizon, store.version AS version,
       store.published_version AS published_version, store.schedule_delay AS schedule_delay,
       coalesce(store.reslice, false) AS reslice, model.text AS text
