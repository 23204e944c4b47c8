// Adds activities of one observable.
WITH $columns AS new
UNWIND range(0, size(new.time) - 1) AS i
MATCH (suspect:Suspect {id: new.suspect[i]})
CREATE (suspect)-[:DID]->(:Observation:Activity {
  at: datetime({epochMillis: new.time[i]}), slice: new.slice[i], bucket: new.bucket[i],
  number: new.number[i], import: new.import[i], also: new.also[i], id: new.id[i], source: new.source[i],
  grade: new.grade[i],
  observable: $stream, amount: new.amount[i], suspect: new.suspect[i], given: new.given[i],
  event: new.event[i], given_event: new.given_event[i]
})
