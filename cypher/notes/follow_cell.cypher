// A candidate that is confirmed under another name takes its notes along.
MATCH (note:Note {subject: $cell}) WHERE note.kind = 'cell'
SET note.subject = $name
