// The slices in which some events have reports.
UNWIND range(0, size($event) - 1) AS i
MATCH (report:Activity {suspect: $suspect[i], event: $event[i]}) USING INDEX report:Activity(suspect, event)
WHERE report.observable = $observable[i]
RETURN collect(report.suspect) AS suspect, collect(report.slice) AS slice
