// The notes that name a suspect, or that have one of some element ids, oldest first.
MATCH (note:Note) WHERE ($id IN note.members OR elementId(note) IN $elements) AND VISIBLE_RECORD(note)
  AND (note.kind <> 'cell' OR VISIBLE_CELL(note.subject))
WITH note ORDER BY note.at
RETURN properties(note) AS note
