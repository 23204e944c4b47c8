// Observations up to the horizon, but for a restricted person's, and for the contacts from which the next slice takes
// its difference. Deletes a batch or, if $dry, counts them all. An event lies where its earliest report does, so its
// later reports go too, and go first: left alone, they would count again.
WITH COLLECT { MATCH (suspect:Restricted) RETURN suspect.id } AS held
CALL () {
  MATCH (early:Activity) WHERE $by_event AND early.slice <= $horizon AND early.bucket IS NOT NULL
  MATCH (node:Activity {suspect: early.suspect, event: early.event})
  WHERE node.observable = early.observable AND node.slice > $horizon
  RETURN DISTINCT node
  UNION ALL
  MATCH (node:Contact) WHERE node.slice <= $horizon AND node.bucket IS NOT NULL
    AND NOT (node.slice = $horizon AND node.channel IN $looking_back)
  RETURN node
  UNION ALL
  MATCH (node:Activity) WHERE node.slice <= $horizon AND node.bucket IS NOT NULL RETURN node
  UNION ALL
  MATCH (node:Judgement) WHERE node.slice <= $horizon AND node.bucket IS NOT NULL RETURN node
  UNION ALL
  MATCH (node:Withdrawn) WHERE node.at.epochMillis < $ends RETURN node
}
WITH node WHERE none(id IN [node.a, node.b, node.suspect, node.recipient] WHERE id IS NOT NULL AND id IN held)
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
