// A shard's stored ties that have one of these suspects at either end.
MATCH (suspect:Suspect)-[tie:TIE]-() WHERE suspect.id IN $ids AND tie.bucket IN $buckets
WITH DISTINCT tie
WITH tie, startNode(tie) AS a, endNode(tie) AS b
RETURN collect(id(tie)) AS element, collect(tie.due) AS due,
       collect(id(a)) AS a, collect(id(b)) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
