// Outside contacts and their counts up to the horizon, but for a restricted person's. Deletes a batch or, if $dry,
// counts them all.
MATCH (node:Unlisted) WHERE node.at.epochMillis < $ends AND NOT EXISTS { (:Restricted:Suspect {id: node.suspect}) }
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DELETE node }
RETURN count(*) AS deleted
