// The ties among leads: the small network in which a slice's candidates are looked for.
UNWIND range(0, size($a) - 1) AS i
MATCH (a:Assessment {slice: $slice, suspect: $a[i]}), (b:Assessment {slice: $slice, suspect: $b[i]})
USING INDEX a:Assessment(slice, suspect) USING INDEX b:Assessment(slice, suspect)
CREATE (a)-[:LINK {
  mean: $mean[i], p_active: $p_active[i], kind: $kind[i], slices: $slices[i],
  evidence: CASE WHEN a.evidence < b.evidence THEN a.evidence ELSE b.evidence END
}]->(b)
