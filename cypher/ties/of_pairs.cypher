// The stored ties of some pairs.
UNWIND range(0, size($a) - 1) AS i
MATCH (a:Suspect {id: $a[i]}), (b:Suspect {id: $b[i]})
WITH a, b
MATCH (a)-[tie:TIE]->(b)
RETURN collect(id(tie)) AS element, collect(tie.due) AS due,
       collect(id(a)) AS a, collect(id(b)) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
