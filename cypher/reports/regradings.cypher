// Every regrading of a source, oldest first.
// Names nobody.
MATCH (regrading:Regrading) WITH regrading ORDER BY regrading.number
RETURN collect(regrading.number) AS number, collect(regrading.source) AS source, collect(regrading.grade) AS grade,
       collect([regrading.from.epochMillis]) AS from, collect(regrading.reason) AS reason,
       collect(regrading.by) AS by, collect(regrading.at.epochMillis) AS at
