// A source's reports of activities, from a time on if one is given.
MATCH (report:Activity) WHERE report.source IN $spellings AND ($since IS NULL OR report.at.epochMillis >= $since)
RETURN collect(report.suspect) AS suspect, collect(report.observable) AS observable, collect([report.event]) AS event,
       collect(report.slice) AS slice
