// A suspect's observations, latest first, with those that were withdrawn. With $other, just the pair's contacts.
// The pairs of one event come as the first of them, with everyone who took part as `parties`.
MATCH (:Suspect {id: $id})-[:SENT|TO|DID|JUDGED|ABOUT]-(seen:Observation|Withdrawn)
WITH seen, CASE WHEN seen:Withdrawn THEN [seen.suspect, seen.recipient] ELSE [seen.a, seen.b] END AS ends
WHERE NOT seen.import IN $imports AND VISIBLE($id) AND ALL_VISIBLE(ends)
  AND ($other IS NULL OR $other IN ends) AND ($contacts OR ends[1] IS NULL)
WITH seen, ends[1] IS NOT NULL AND seen.event IS NOT NULL AS grouped ORDER BY seen.number
WITH grouped, collect(seen)[0] AS seen,
     CASE WHEN grouped THEN [seen.event, seen.at, coalesce(seen.channel, seen.stream), seen.reason] ELSE seen END AS event
WITH seen, grouped ORDER BY seen.at DESC, seen.number DESC SKIP $skip LIMIT $limit
OPTIONAL MATCH (sender)-[:SENT]->(seen)-[:TO]->(recipient)
RETURN seen.number AS number, seen.at.epochMillis AS at,
       CASE WHEN seen:Contact THEN 'contacts' WHEN seen:Activity THEN 'activities'
            WHEN seen:Judgement THEN 'judgements' ELSE seen.kind END AS kind,
       coalesce(sender.id, seen.suspect) AS suspect, coalesce(recipient.id, seen.recipient) AS recipient,
       coalesce(seen.channel, seen.observable, seen.task, seen.stream) AS stream,
       coalesce(seen.amount, seen.ratio) AS amount, seen.id AS id, seen.source AS source, seen.grade AS grade,
       seen.import AS import_id, seen.reason AS withdrawn,
       CASE WHEN NOT grouped THEN [] ELSE COLLECT {
         CALL (seen) {
           MATCH (pair:Contact {event: seen.event}) RETURN pair
           UNION ALL
           MATCH (pair:Withdrawn {event: seen.event, kind: 'contacts'}) RETURN pair
         }
         WITH pair WHERE pair.at = seen.at AND NOT pair.import IN $imports
         UNWIND [coalesce(pair.a, pair.suspect), coalesce(pair.b, pair.recipient)] AS party
         WITH DISTINCT party WHERE VISIBLE(party)
         RETURN party ORDER BY party
       } END AS parties
