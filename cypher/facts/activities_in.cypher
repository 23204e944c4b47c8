// A shard's activities in a run of slices.
UNWIND range($first, $last) AS slice
UNWIND $buckets AS bucket
MATCH (activity:Activity {slice: slice, bucket: bucket}) USING INDEX activity:Activity(slice, bucket)
WHERE size($hidden) = 0 OR NOT activity.import IN $hidden
RETURN collect(slice) AS slice, collect(activity.suspect) AS suspect,
       collect(activity.observable) AS observable, collect(activity.amount) AS amount,
       collect(activity.at.epochMillis) AS time, collect([activity.source]) AS source,
       collect([activity.grade]) AS grade, collect([activity.event]) AS event
