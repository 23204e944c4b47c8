// Every declared tie whose lower id is one of some suspects.
MATCH (a:Suspect)-[tie:DECLARED_TIE]->(b) WHERE a.id IN $people
RETURN collect(elementId(tie)) AS element, collect(coalesce(tie.imports, [0])) AS imports,
       collect(a.id) AS a, collect(b.id) AS b, collect(tie.kind) AS kind, collect([tie.alpha]) AS alpha,
       collect([tie.beta]) AS beta, collect([tie.discount]) AS discount, collect([tie.from.epochMillis]) AS from
