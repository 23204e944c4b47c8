// After a merge, or the undoing of one: each id in a note stands for the suspect who has it, or else holds it as an
// identifier. A note on someone whose enrolment was undone goes with them.
MATCH (note:Note)
WITH note, [id IN note.concerns + note.mentions | coalesce(
  head(COLLECT { MATCH (suspect:Suspect {id: id}) RETURN suspect.id }),
  head(COLLECT { MATCH (heir:Suspect)-[:USES]->(:Identifier {identifier: id}) RETURN heir.id })
)] AS now
WITH note, CASE note.kind WHEN 'suspect' THEN now[0] ELSE note.subject END AS subject,
     COLLECT { UNWIND now AS id WITH DISTINCT id WHERE id IS NOT NULL RETURN id } AS members
WHERE members <> note.members
SET note.subject = subject, note.members = members
WITH note WHERE note.subject IS NULL
DELETE note
