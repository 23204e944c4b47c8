// The declared ties among some pairs. Each of $pairs is a lower id with its partners.
UNWIND $pairs AS pair
MATCH (a:Suspect {id: pair.a})-[tie:DECLARED_TIE]->(b) WHERE b.id IN pair.b
RETURN collect(a.id) AS a, collect(b.id) AS b, collect(tie.kind) AS kind, collect([tie.alpha]) AS alpha,
       collect([tie.beta]) AS beta, collect([tie.discount]) AS discount, collect([tie.from.epochMillis]) AS from
