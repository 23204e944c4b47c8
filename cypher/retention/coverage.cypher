// Coverage that had ended when the horizon's slice began, but for a restricted person's. Deletes a batch or, if $dry,
// counts it all.
MATCH (node:Coverage) WHERE node.to.epochMillis <= $begins
  AND NOT EXISTS { (held:Restricted) WHERE held.id IN [node.suspect, node.other] }
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
