// A shard's declared ties that may start between $begin and $end: by their own date, or because an end joins.
CALL () {
  MATCH ()-[tie:DECLARED_TIE]->()
  WHERE datetime({epochMillis: $begin}) <= tie.from < datetime({epochMillis: $end})
  RETURN tie
  UNION
  MATCH (suspect:Suspect)-[tie:DECLARED_TIE]-() WHERE suspect.id IN $joining
  RETURN tie
}
WITH tie, startNode(tie) AS a, endNode(tie) AS b WHERE a.bucket IN $buckets
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.kind) AS kind, collect([tie.alpha]) AS alpha,
       collect([tie.beta]) AS beta, collect([tie.discount]) AS discount, collect([tie.from.epochMillis]) AS from
