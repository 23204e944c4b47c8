// The notes on a suspect, a cell or an alert, oldest first.
MATCH (note:Note {subject: $subject}) WHERE note.kind = $kind AND VISIBLE_RECORD(note)
WITH note ORDER BY note.at, note.event IS NULL
RETURN properties(note) AS note
