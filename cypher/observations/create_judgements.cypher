// Adds judgements on one task.
UNWIND range(0, size($time) - 1) AS i
MATCH (suspect:Suspect {id: $suspect[i]})
CREATE (suspect)-[:JUDGED]->(:Observation:Judgement {
  at: datetime({epochMillis: $time[i]}), slice: $slice[i], bucket: $bucket[i],
  number: $number[i], import: $import[i], also: $also[i], id: $id[i], source: $source[i], grade: $grade[i],
  task: $stream, ratio: $amount[i], suspect: $suspect[i], given: $given[i]
})
