// One alert.
MATCH (alert:Alert {id: $id}) WHERE VISIBLE_RECORD(alert)
OPTIONAL MATCH (earlier:Alert {id: alert.returns}) WHERE VISIBLE_RECORD(earlier)
RETURN alert {.*, returns: earlier.id} AS alert
