// Makes a model file the current version, and the channels its channels.
MATCH (store:Store)
SET store.version = coalesce(store.version, 0) + 1, store.reslice = coalesce(store.reslice, false) OR $reslice
CREATE (:ModelVersion {version: store.version, text: $text, at: datetime(), by: $by})
WITH store
CALL () {
  UNWIND $channels AS given
  MERGE (channel:Channel {name: given.name})
  SET channel.efficiency = given.efficiency
}
CALL () {
  MATCH (channel:Channel) WHERE NOT channel.name IN [given IN $channels | given.name] AND NOT (channel)--()
  DELETE channel
}
RETURN store.version AS version
