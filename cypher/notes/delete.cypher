// Deletes a note. A step of an alert's history has no id, so it stays.
MATCH (note:Note {id: $id})
DELETE note
