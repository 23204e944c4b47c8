// Every note that has a text.
MATCH (note:Note) WHERE note.text IS NOT NULL
RETURN elementId(note) AS element, note.text AS text, note.members AS members
