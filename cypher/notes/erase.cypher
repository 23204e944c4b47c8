// Takes some suspects out of the notes. $ids are theirs, $known also those of records merged into theirs, and $texts
// the notes' blanked texts. A note goes with what it is on, and only a declared cell outlives one of its members.
CALL () {
  UNWIND $texts AS blanked
  MATCH (note:Note) WHERE elementId(note) = blanked.element
  SET note.text = blanked.text
}
MATCH (note:Note) WHERE any(id IN note.members WHERE id IN $ids)
WITH note, any(id IN note.concerns WHERE id IN $known) AND NOT (
  note.kind = 'cell' AND EXISTS { (:Cell {id: note.subject})<-[:NAMED_IN]-(other) WHERE NOT other.id IN $ids }
) AS goes
SET note.concerns = [id IN note.concerns WHERE NOT id IN $known],
    note.mentions = [id IN note.mentions WHERE NOT id IN $known],
    note.members = [id IN note.members WHERE NOT id IN $ids]
WITH note, goes
CALL (note, goes) { WITH note WHERE goes DELETE note }
RETURN coalesce(sum(toInteger(goes)), 0) AS deleted
