// Alerts that were decided, and whose episode had ended, before the horizon, but for a restricted person's. Deletes a
// batch or, if $dry, counts them all.
MATCH (node:Alert) WHERE node.ended < $horizon AND node.status <> 'open'
  AND NOT EXISTS { (held:Restricted) WHERE held.id IN node.members }
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
