// Adds contacts on one channel.
MATCH (channel:Channel {name: $stream})
UNWIND range(0, size($time) - 1) AS i
MATCH (sender:Suspect {id: $suspect[i]})
MATCH (recipient:Suspect {id: $recipient[i]})
CREATE (sender)-[:SENT]->(contact:Observation:Contact {
  at: datetime({epochMillis: $time[i]}), slice: $slice[i], bucket: $bucket[i],
  number: $number[i], import: $import[i], also: $also[i], id: $id[i], source: $source[i], grade: $grade[i],
  channel: $stream, amount: $amount[i], a: $a[i], b: $b[i], given: $given[i], given_recipient: $given_recipient[i],
  event: $event[i], share: $share[i], seen_by: $seen_by[i], source_imports: $source_imports[i]
})-[:TO]->(recipient), (contact)-[:VIA]->(channel)
