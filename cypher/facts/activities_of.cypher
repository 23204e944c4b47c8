// Some suspects' activities in a run of slices.
UNWIND $ids AS id
MATCH (:Suspect {id: id})-[:DID]->(activity:Activity)
WITH activity, activity.slice AS slice
WHERE $first <= slice <= $last AND (size($hidden) = 0 OR NOT activity.import IN $hidden)
RETURN collect(slice) AS slice, collect(activity.suspect) AS suspect,
       collect(activity.observable) AS observable, collect(activity.amount) AS amount,
       collect(activity.at.epochMillis) AS time, collect([activity.source]) AS source,
       collect([activity.grade]) AS grade, collect([activity.event]) AS event
