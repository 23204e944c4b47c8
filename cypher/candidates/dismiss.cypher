// Dismisses a candidate as it stands, and returns its open alerts.
MATCH (store:Store), (cell:Cell {id: $cell})
CREATE (:Dismissal {
  cell: $cell, members: $members, slice: store.slice, reason: $reason, by: $by, decided: datetime(),
  seen_slice: store.slice, seen_import: coalesce(store.imports, 0)
})
SET cell.dismissed = CASE cell.origin WHEN 'candidate' THEN true END
RETURN COLLECT { MATCH (alert:Alert {status: 'open', kind: 'cell', subject: $cell}) RETURN alert.id } AS alerts
