// The contacts of some pairs in a run of slices. Each of $pairs is a lower id with its partners.
UNWIND $pairs AS pair
MATCH (:Suspect {id: pair.a})-[:SENT|TO]-(contact:Contact)
WITH contact, contact.slice AS slice
WHERE contact.b IN pair.b AND $first <= slice <= $last AND (size($hidden) = 0 OR NOT contact.import IN $hidden)
RETURN collect(slice) AS slice, collect(contact.a) AS a, collect(contact.b) AS b,
       collect(contact.channel) AS channel, collect(contact.amount) AS amount,
       collect(coalesce(contact.share, 1.0)) AS share
