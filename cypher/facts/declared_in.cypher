// Every declared tie of a shard.
MATCH (a:Suspect)-[tie:DECLARED_TIE]->(b) WHERE a.bucket IN $buckets
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.kind) AS kind, collect([tie.alpha]) AS alpha,
       collect([tie.beta]) AS beta, collect([tie.discount]) AS discount, collect([tie.from.epochMillis]) AS from
