// Holds an alert until the transaction ends, so that two decisions on it take turns.
MATCH (alert:Alert {id: $id})
SET alert.locked = true
REMOVE alert.locked
