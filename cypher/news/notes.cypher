// What others have written since a time, and the steps that they or an update have added to alerts, latest first.
MATCH (note:Note)
WHERE note.at > $since AND coalesce(note.by, '') <> $reader AND VISIBLE_RECORD(note) AND CASE note.kind
  WHEN 'alert' THEN EXISTS { (alert:Alert {id: note.subject}) WHERE VISIBLE_RECORD(alert) }
  WHEN 'cell' THEN VISIBLE_CELL(note.subject)
  ELSE true
END
WITH note ORDER BY note.at DESC, note.subject
WITH collect(note) AS found
RETURN size(found) AS total, [note IN found[..$limit] | properties(note)] AS first
