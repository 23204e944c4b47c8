// A person's decision on some alerts, with how much had been scored and imported when they made it.
MATCH (store:Store), (alert:Alert) WHERE alert.id IN $ids
SET alert += {
  status: $status, reason: $reason, by: $by, decided: datetime(),
  seen_slice: store.slice, seen_import: coalesce(store.imports, 0)
}
