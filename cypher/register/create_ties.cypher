// Adds declared ties.
UNWIND range(0, size($a) - 1) AS i
MATCH (a:Suspect {id: $a[i]})
MATCH (b:Suspect {id: $b[i]})
CREATE (a)-[:DECLARED_TIE {
  kind: $kind[i], alpha: $alpha[i], beta: $beta[i], discount: $discount[i], imports: $imports[i],
  from: CASE WHEN $from[i] IS NOT NULL THEN datetime({epochMillis: $from[i]}) END
}]->(b)
