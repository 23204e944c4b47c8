// The standing cells and alerts that the asker sees, and that no one operation sees whole.
MATCH (store:Store)
CALL (store) {
  MATCH (cell:Cell) WHERE cell.dismissed IS NULL AND VISIBLE_CELL(cell.id)
  RETURN 'cell' AS kind, cell.id AS id, COLLECT {
    MATCH (cell)<-[:MEMBER_OF|NAMED_IN]-(member) WHERE VISIBLE(member.id) RETURN DISTINCT member.id AS one ORDER BY one
  } AS members
  UNION ALL
  MATCH (alert:Alert) WHERE alert.status = 'open' OR (alert.status = 'confirmed' AND alert.ended >= store.slice)
  WITH alert WHERE size(alert.members) > 1 AND VISIBLE_RECORD(alert)
  RETURN 'alert' AS kind, alert.id AS id, alert.members AS members
}
WITH kind, id, members, COLLECT {
  UNWIND members AS member
  MATCH (person:Suspect {id: member}) WHERE size(person.operations) > 0
  RETURN person.operations
} AS operations
WHERE size(operations) > 1 AND none(key IN operations[0] WHERE all(keys IN operations WHERE key IN keys))
RETURN kind, id, members, operations ORDER BY kind, id LIMIT $limit
