// A new note.
CREATE (note:Note {
  id: $id, kind: $kind, subject: $subject, text: $text, by: $by, at: datetime(),
  concerns: $concerns, mentions: $mentions, members: $concerns + $mentions
})
RETURN properties(note) AS note
