// Adds judgements on one task.
WITH $columns AS new
UNWIND range(0, size(new.time) - 1) AS i
MATCH (suspect:Suspect {id: new.suspect[i]})
CREATE (suspect)-[:JUDGED]->(:Observation:Judgement {
  at: datetime({epochMillis: new.time[i]}), slice: new.slice[i], bucket: new.bucket[i],
  number: new.number[i], import: new.import[i], also: new.also[i], id: new.id[i], source: new.source[i],
  grade: new.grade[i],
  task: $stream, ratio: new.amount[i], suspect: new.suspect[i], given: new.given[i]
})
