// Who has the highest threat?
// $limit: integer = 20  How many to list
MATCH (store:Store)
CALL (store) {
  MATCH (now:Assessment {slice: store.slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= 0
  WITH now ORDER BY now.slice DESC, now.threat DESC
  MATCH (suspect:Suspect {id: now.suspect}) WHERE VISIBLE(now.suspect)
  RETURN suspect, now LIMIT $limit
}
RETURN suspect.id AS suspect, suspect.name AS name, now.threat AS threat, now.state AS state
