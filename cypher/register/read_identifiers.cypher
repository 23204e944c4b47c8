// Every identifier of some suspects.
MATCH (suspect:Suspect)-[:USES]->(held:Identifier) WHERE suspect.id IN $people
RETURN collect(elementId(held)) AS element, collect(coalesce(held.imports, [0])) AS imports,
       collect(suspect.id) AS suspect, collect(held.identifier) AS identifier,
       collect([held.from.epochMillis]) AS from, collect([held.to.epochMillis]) AS to
