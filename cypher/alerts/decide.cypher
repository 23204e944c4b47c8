// A person's decision on some alerts, with how much had been scored and imported when they made it.
MATCH (store:Store), (alert:Alert) WHERE alert.id IN $ids
// The rows of an import that is still under way are not yet on any page.
CALL () { OPTIONAL MATCH (import:Import {state: 'loading'}) RETURN max(import.id) - 1 AS before_it }
SET alert += {
  status: $status, reason: $reason, by: $by, decided: datetime(),
  seen_slice: store.slice, seen_import: coalesce(before_it, store.imports, 0)
}
CREATE (:Note {
  kind: 'alert', subject: alert.id, event: $status, text: $reason, by: $by, at: datetime(),
  concerns: alert.members, mentions: [], members: alert.members
})
