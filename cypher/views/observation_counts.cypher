// How often each stream saw a suspect in each of a run of slices.
MATCH (:Suspect {id: $id})-[:SENT|TO|DID|JUDGED]-(seen:Observation)
WHERE $first <= seen.slice <= $last AND NOT seen.import IN $imports
  AND ALL_VISIBLE([$id, seen.a, seen.b])
RETURN seen.slice AS slice, coalesce(seen.channel, seen.observable) AS stream, count(*) AS count
