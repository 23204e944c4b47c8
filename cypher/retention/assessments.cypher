// Assessments from before the horizon; those at it are the opening priors. Deletes a batch or, if $dry, counts them all.
CALL () {
  MATCH (node:Assessment) WHERE node.slice < $horizon AND node.suspect IS NOT NULL RETURN node
  UNION ALL
  MATCH (node:CellAssessment) WHERE node.slice < $horizon RETURN node
  UNION ALL
  MATCH (node:Revision) WHERE node.slice < $horizon RETURN node
  UNION ALL
  // Tracking looks four slices back for a cell that returns.
  MATCH (node:CellEvent) WHERE node.slice <= $horizon - 4 RETURN node
  UNION ALL
  // Counts by stream, which name nobody. The alert on a stopped feed looks a year of weeks back.
  MATCH (node:Tally) WHERE node.slice < $horizon - 52 RETURN node
}
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
