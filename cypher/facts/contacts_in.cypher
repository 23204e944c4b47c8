// A shard's contacts in a run of slices.
UNWIND range($first, $last) AS slice
UNWIND $buckets AS bucket
MATCH (contact:Contact {slice: slice, bucket: bucket}) USING INDEX contact:Contact(slice, bucket)
WHERE size($hidden) = 0 OR NOT contact.import IN $hidden
RETURN collect(slice) AS slice, collect(contact.a) AS a, collect(contact.b) AS b,
       collect(contact.channel) AS channel, collect(contact.amount) AS amount,
       collect(coalesce(contact.share, 1.0)) AS share
