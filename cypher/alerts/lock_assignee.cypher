// Whose an alert is. It stays so until the transaction ends.
MATCH (alert:Alert {id: $id})
SET alert.id = alert.id
RETURN alert.assignee AS assignee
