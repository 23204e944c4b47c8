// A shard's ties that are due to be written between two slices. An awake tie is due at 0.
UNWIND $buckets AS bucket
MATCH (a)-[tie:TIE {bucket: bucket}]->(b) USING INDEX tie:TIE(bucket, due) WHERE $first <= tie.due <= $last
RETURN collect(id(tie)) AS element, collect(tie.due) AS due,
       collect(id(a)) AS a, collect(id(b)) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
