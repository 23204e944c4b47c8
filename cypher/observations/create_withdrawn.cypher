// Sets observations aside, where neither the model nor a query for observations meets them.
UNWIND range(0, size($time) - 1) AS i
CREATE (o:Withdrawn {
  kind: $kind[i], reason: $reason[i], at: datetime({epochMillis: $time[i]}), stream: $stream[i], amount: $amount[i],
  number: $number[i], import: $import[i], also: $also[i], id: $id[i], source: $source[i], grade: $grade[i],
  suspect: $suspect[i], recipient: $recipient[i], given: $given[i], given_recipient: $given_recipient[i],
  event: $event[i], given_event: $given_event[i],
  share: $share[i], seen_by: $seen_by[i], source_imports: $source_imports[i]
})
WITH o
MATCH (suspect:Suspect) WHERE suspect.id IN [o.suspect, o.recipient]
CREATE (o)-[:ABOUT]->(suspect)
