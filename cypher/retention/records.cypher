// Coverage and identifiers that had ended when the horizon's slice began, but for a restricted person's. Deletes a
// batch or, if $dry, counts them all.
CALL () {
  MATCH (node:Coverage) WHERE node.to.epochMillis <= $begins
    AND NOT EXISTS { (held:Restricted) WHERE held.id IN [node.suspect, node.other] }
  RETURN node
  UNION ALL
  MATCH (:Suspect&!Restricted)-[:USES]->(node:Identifier) WHERE node.to.epochMillis <= $begins RETURN node
}
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
