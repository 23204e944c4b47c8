// Every coverage record of some suspects. The empty id stands for everyone.
MATCH (record:Coverage) WHERE coalesce(record.suspect, '') IN $people
RETURN collect(elementId(record)) AS element, collect(coalesce(record.imports, [0])) AS imports,
       collect(record.stream) AS stream, collect(record.status) AS status,
       collect([record.from.epochMillis]) AS from, collect([record.to.epochMillis]) AS to,
       collect([record.suspect]) AS suspect, collect([record.other]) AS other, collect([record.reason]) AS reason
