// Some of the ties that the asker sees. A bucket is a hash of the lower id, so they are busy and silent alike.
MATCH (a:Suspect)-[tie:TIE]->(b) WHERE VISIBLE(a.id) AND ALL_VISIBLE([b.id])
WITH a, b ORDER BY a.bucket, a.id, b.id LIMIT $limit
RETURN collect(a.id) AS a, collect(b.id) AS b
