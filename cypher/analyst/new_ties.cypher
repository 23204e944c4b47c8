// With whom have the most threatening suspects lately had contact for the first time?
// $slices: integer = 1  In how many of the latest slices
// $among: integer = 100  How many suspects to start from, highest threat first
// $limit: integer = 20  How many to list
MATCH (suspect:Suspect) WHERE suspect.threat >= 0
WITH suspect ORDER BY suspect.threat DESC LIMIT $among
MATCH (suspect)-[:SENT|TO]-(contact:Contact)
WITH contact.a AS lower, contact.b AS higher, min(contact.slice) AS began
MATCH (store:Store) WHERE store.slice - $slices < began <= store.slice
WITH lower, higher, began
MATCH (a:Suspect {id: lower})-[tie:TIE {kind: 'observed'}]->(b:Suspect {id: higher})
WHERE NOT (a:Restricted OR b:Restricted OR EXISTS { (a)-[:OPENING_TIE]->(b) })
RETURN a.id AS a, b.id AS b, began, tie.mean AS mean, a.threat AS threat_a, b.threat AS threat_b
ORDER BY began DESC, mean DESC, a, b LIMIT $limit
