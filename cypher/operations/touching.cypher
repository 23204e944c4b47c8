// The standing cells and alerts that name both people whom the asker sees, their `own`, and another operation's.
// With $suspect, just theirs. Of the others it gives only the operations, from which to work out whom to ask.
MATCH (store:Store)
CALL (store) {
  MATCH (own:Suspect)-[:MEMBER_OF|NAMED_IN]->(cell:Cell)
  WHERE VISIBLE(own.id) AND ($suspect IS NULL OR own.id = $suspect) AND cell.dismissed IS NULL
  WITH DISTINCT cell
  RETURN COLLECT { MATCH (cell)<-[:MEMBER_OF|NAMED_IN]-(member:!Restricted) RETURN DISTINCT member.id } AS members
  UNION
  MATCH (alert:Alert) WHERE alert.status = 'open' OR (alert.status = 'confirmed' AND alert.ended >= store.slice)
  WITH alert.members AS members WHERE any(id IN members WHERE ($suspect IS NULL OR id = $suspect) AND VISIBLE(id))
  RETURN members
}
WITH members, COLLECT { UNWIND members AS id MATCH (person:Suspect {id: id}) RETURN person } AS people
WHERE none(person IN people WHERE person:Restricted OR EXISTS { (:Waiting {hides: person.id}) })
  AND any(person IN people WHERE NOT VISIBLE(person.id))
RETURN [id IN members WHERE VISIBLE(id)] AS own, [person IN people | person.operations] AS operations
