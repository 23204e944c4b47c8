// The contacts of some pairs in a run of slices. Each of $pairs is a lower id with its partners.
UNWIND $pairs AS pair
UNWIND pair.b AS b
MATCH (contact:Contact {a: pair.a, b: b}) USING INDEX contact:Contact(a, b, slice)
WHERE $first <= contact.slice <= $last AND (size($hidden) = 0 OR NOT contact.import IN $hidden)
RETURN collect(contact.slice) AS slice, collect(pair.a) AS a, collect(b) AS b,
       collect(contact.channel) AS channel, collect(contact.amount) AS amount,
       collect(coalesce(contact.share, 1.0)) AS share
