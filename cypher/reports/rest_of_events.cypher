// The reports of some events that lie outside a run of slices.
WITH COLLECT { MATCH (import:Import) WHERE import.state IN ['loading', 'undoing'] RETURN import.id } AS unfinished
UNWIND range(0, size($event) - 1) AS i
MATCH (activity:Activity {suspect: $suspect[i], event: $event[i]}) USING INDEX activity:Activity(suspect, event)
WHERE activity.observable = $observable[i] AND NOT $first <= activity.slice <= $last
  AND NOT coalesce(activity.import IN unfinished, false)
RETURN collect(activity.slice) AS slice, collect(activity.suspect) AS suspect,
       collect(activity.observable) AS observable, collect(activity.amount) AS amount,
       collect(activity.at.epochMillis) AS time, collect([activity.source]) AS source,
       collect([activity.grade]) AS grade, collect([activity.event]) AS event,
       collect(coalesce(activity.number, 0)) AS number, collect([activity.import]) AS import,
       collect([activity.id]) AS reference
