// Who has been named in each declared cell, and for when.
MATCH (suspect:Suspect)-[named:NAMED_IN]->(cell:Cell)
RETURN collect(cell.id) AS cell, collect(suspect.id) AS suspect, collect([cell.profile]) AS profile,
       collect([named.from.epochMillis]) AS from, collect([named.to.epochMillis]) AS to
