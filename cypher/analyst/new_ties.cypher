// With whom have the most threatening suspects lately had contact for the first time?
// $slices: integer = 1  In how many of the latest slices
// $among: integer = 100  How many suspects to start from, highest threat first
// $limit: integer = 20  How many to list
MATCH (store:Store)
CALL (store) {
  MATCH (now:Assessment {slice: store.slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= 0
    AND VISIBLE(now.suspect)
  RETURN now ORDER BY now.slice DESC, now.threat DESC LIMIT $among
}
MATCH (:Suspect {id: now.suspect})-[:SENT|TO]-(contact:Contact)
WITH store, contact.a AS lower, contact.b AS higher, min(contact.slice) AS began
WHERE store.slice - $slices < began <= store.slice
MATCH (a:Suspect {id: lower})-[tie:TIE {kind: 'observed'}]->(b:Suspect {id: higher})
WHERE ALL_VISIBLE([lower, higher]) AND NOT (a)-[:OPENING_TIE]->(b)
RETURN a.id AS a, b.id AS b, began, tie.mean AS mean, a.threat AS threat_a, b.threat AS threat_b
ORDER BY began DESC, mean DESC, a, b LIMIT $limit
