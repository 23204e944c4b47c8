// Adds activities of one observable.
UNWIND range(0, size($time) - 1) AS i
MATCH (suspect:Suspect {id: $suspect[i]})
CREATE (suspect)-[:DID]->(:Observation:Activity {
  at: datetime({epochMillis: $time[i]}), slice: $slice[i], bucket: $bucket[i],
  number: $number[i], import: $import[i], also: $also[i], id: $id[i], source: $source[i], grade: $grade[i],
  observable: $stream, amount: $amount[i], suspect: $suspect[i], given: $given[i],
  event: $event[i], given_event: $given_event[i]
})
