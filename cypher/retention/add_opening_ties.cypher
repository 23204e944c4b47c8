// Ties' posteriors at a new horizon. Nothing reads them until the store's horizon moves there.
UNWIND range(0, size($a) - 1) AS i
MATCH (a:Suspect {id: $a[i]}), (b:Suspect {id: $b[i]})
CREATE (a)-[:OPENING_TIE {
  slice: $slice[i], kind: $kind[i], discount: $discount[i], alpha: $alpha[i], beta: $beta[i], mean: $mean[i],
  carry: $carry[i]
}]->(b)
