// Ties that have begun.
UNWIND range(0, size($a) - 1) AS i
MATCH (a:Suspect {id: $a[i]}), (b:Suspect {id: $b[i]})
CREATE (a)-[:TIE {
  alpha: $alpha[i], beta: $beta[i], mean: $mean[i], p_active: $p_active[i], slice: $slice[i],
  kind: $kind[i], discount: $discount[i], carry: $carry[i], bucket: a.bucket, due: $due[i]
}]->(b)
