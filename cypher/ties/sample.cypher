// The ties of some buckets. A bucket is a hash of the lower id, so it holds busy and silent ties alike.
UNWIND $buckets AS bucket
MATCH (a)-[tie:TIE {bucket: bucket}]->(b) USING INDEX tie:TIE(bucket, due)
WHERE tie.due >= 0 AND ALL_VISIBLE([a.id, b.id])
RETURN collect(a.id) AS a, collect(b.id) AS b
