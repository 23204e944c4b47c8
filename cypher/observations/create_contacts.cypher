// Adds contacts on one channel.
MATCH (channel:Channel {name: $stream})
WITH *, $columns AS new
UNWIND range(0, size(new.time) - 1) AS i
MATCH (sender:Suspect {id: new.suspect[i]})
MATCH (recipient:Suspect {id: new.recipient[i]})
CREATE (sender)-[:SENT]->(contact:Observation:Contact {
  at: datetime({epochMillis: new.time[i]}), slice: new.slice[i], bucket: new.bucket[i],
  number: new.number[i], import: new.import[i], also: new.also[i], id: new.id[i], source: new.source[i],
  grade: new.grade[i], channel: $stream, amount: new.amount[i], a: new.a[i], b: new.b[i], given: new.given[i],
  given_recipient: new.given_recipient[i], event: new.event[i], share: new.share[i], seen_by: new.seen_by[i],
  source_imports: new.source_imports[i]
})-[:TO]->(recipient), (contact)-[:VIA]->(channel)
