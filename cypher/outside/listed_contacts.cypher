// The contacts, on some channels and since some time, of some suspects and of everyone with whom they have a contact.
MATCH (first:Suspect) WHERE first.id IN $ids
CALL (first) {
  RETURN first AS suspect
  UNION
  MATCH (first)-[:SENT|TO]-(:Contact)-[:SENT|TO]-(suspect) RETURN suspect
}
WITH DISTINCT suspect
MATCH (suspect)-[:SENT|TO]-(contact:Contact)
WHERE contact.channel IN $channels AND contact.at.epochMillis >= $since AND NOT contact.import IN $imports
WITH DISTINCT contact WHERE ALL_VISIBLE([contact.a, contact.b])
RETURN collect(contact.at.epochMillis) AS time, collect(contact.a) AS a, collect(contact.b) AS b
