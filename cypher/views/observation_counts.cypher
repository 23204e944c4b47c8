// How often each stream saw a suspect in each of a run of slices.
MATCH (:Suspect {id: $id})-[:SENT|TO|DID|JUDGED]-(seen:Observation)
WHERE $first <= seen.slice <= $last AND NOT seen.import IN $imports
  AND NOT coalesce(seen.a IN $people OR seen.b IN $people, false)
RETURN seen.slice AS slice, coalesce(seen.channel, seen.observable) AS stream, count(*) AS count
