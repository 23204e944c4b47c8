// What has been observed of a suspect? The latest comes first.
// $suspect: text  The suspect's id
// $limit: integer = 100  How many to list
MATCH (suspect:Suspect {id: $suspect})-[:DID|JUDGED|SENT|TO]-(seen:Activity|Judgement|Contact)
WHERE ALL_VISIBLE([$suspect, seen.a, seen.b])
RETURN seen.at AS at, seen.slice AS slice, coalesce(seen.observable, seen.task, seen.channel) AS what,
       CASE seen.a WHEN $suspect THEN seen.b ELSE seen.a END AS other, coalesce(seen.ratio, seen.amount) AS amount,
       seen.source AS source, seen.grade AS grade, seen.number AS number, seen.id AS reference
ORDER BY at DESC, number DESC LIMIT $limit
