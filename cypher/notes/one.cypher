// One note.
MATCH (note:Note {id: $id}) WHERE VISIBLE_RECORD(note)
RETURN properties(note) AS note
