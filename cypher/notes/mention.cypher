// Records that some notes name a suspect.
UNWIND $elements AS element
MATCH (note:Note) WHERE elementId(note) = element AND NOT $id IN note.members
SET note.mentions = note.mentions + $id, note.members = note.members + $id
