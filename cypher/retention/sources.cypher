// Sources whose last observation lay before the horizon. Deletes a batch or, if $dry, counts them all.
MATCH (node:Source) WHERE node.latest < $ends
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
