// Every naming of some suspects in a declared cell.
MATCH (suspect:Suspect)-[named:NAMED_IN]->(cell:Cell) WHERE suspect.id IN $people
RETURN collect(elementId(named)) AS element, collect(coalesce(named.imports, [0])) AS imports,
       collect(cell.id) AS cell, collect(suspect.id) AS suspect, collect([named.profile]) AS profile,
       collect([named.from.epochMillis]) AS from, collect([named.to.epochMillis]) AS to
