// The opening priors of some pairs at the horizon. Each of $pairs is a lower id with its partners.
UNWIND $pairs AS pair
MATCH (a:Suspect {id: pair.a})-[tie:OPENING_TIE {slice: $horizon}]->(b) WHERE b.id IN pair.b
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.slice) AS slice, collect(tie.kind) AS kind,
       collect([tie.discount]) AS discount, collect(tie.alpha) AS alpha, collect(tie.beta) AS beta,
       collect(tie.mean) AS mean, collect(coalesce(tie.carry, [])) AS carry
