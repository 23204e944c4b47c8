// Deletes some suspects and whatever else is theirs, and any cell in which nobody else is named.
MATCH (store:Store)
CALL (store) {
  UNWIND $ids AS id
  MATCH (opening:Assessment {slice: store.horizon, suspect: id}) USING INDEX opening:Assessment(slice, suspect)
  DETACH DELETE opening
}
CALL () {
  MATCH (record:Coverage) WHERE record.suspect IN $ids OR record.other IN $ids
  DETACH DELETE record
  RETURN count(*) AS coverage
}
CALL () {
  MATCH (suspect:Suspect)-[:NAMED_IN]->(cell) WHERE suspect.id IN $ids
  WITH DISTINCT cell WHERE NOT EXISTS { (cell)<-[:NAMED_IN]-(other) WHERE NOT other.id IN $ids }
  DETACH DELETE cell
}
CALL () {
  MATCH (suspect:Suspect)-[tie:DECLARED_TIE]-() WHERE suspect.id IN $ids
  RETURN count(DISTINCT tie) AS ties
}
CALL () {
  MATCH (suspect:Suspect)-[:ENROLLED|USES|ABOUT]-(record) WHERE suspect.id IN $ids
  WITH DISTINCT record, record:Spell AS spell, record:Identifier AS identifier
  DETACH DELETE record
  RETURN sum(toInteger(spell)) AS spells, sum(toInteger(identifier)) AS identifiers
}
CALL () {
  MATCH (record:Alert|CellEvent|Dismissal) WHERE any(member IN record.members WHERE member IN $ids)
  WITH record, record:Alert AS alert
  DETACH DELETE record
  RETURN sum(toInteger(alert)) AS alerts
}
CALL () {
  // The order for this erasure stays, without them, so that its author can see how it ends.
  MATCH (change:Waiting {use_case: 'erasure.erase', state: 'waiting'}) WHERE change.hides IN $ids
  SET change.members = [], change.arguments = null, change.hides = null
}
CALL () { MATCH (change:Waiting) WHERE any(member IN change.members WHERE member IN $ids) DELETE change }
CALL () { MATCH (revision:Revision) WHERE revision.suspect IN $ids DELETE revision }
CALL () { MATCH (suspect:Suspect) WHERE suspect.id IN $ids DETACH DELETE suspect }
RETURN spells, identifiers, ties AS `declared ties`, coverage AS `coverage records`, alerts
