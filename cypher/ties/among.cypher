// The stored ties among some suspects.
MATCH (a:Suspect)-[tie:TIE]->(b) WHERE a.id IN $ids AND b.id IN $ids
  AND ALL_VISIBLE([a.id, b.id])
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
