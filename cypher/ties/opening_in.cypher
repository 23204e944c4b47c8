// The opening priors of a shard's ties at the horizon.
MATCH (a:Suspect)-[tie:OPENING_TIE {slice: $horizon}]->(b) WHERE a.bucket IN $buckets
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
