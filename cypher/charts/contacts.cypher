// How often, and from when to when, each of some suspects got in touch with each other suspect up to a slice.
MATCH (sender:Suspect)-[:SENT]->(contact:Contact)
WHERE sender.id IN $ids AND contact.slice <= $slice AND NOT contact.import IN $imports
WITH contact.a AS a, contact.b AS b, sender.id AS sender, contact.channel AS channel, count(*) AS count,
     min(contact.at.epochMillis) AS first, max(contact.at.epochMillis) AS last
WHERE ALL_VISIBLE([a, b])
RETURN a, b, sender, channel, count, first, last
