// What has happened to a cell: its events as a candidate, its dismissals, and each change of who was scored in it
// as a declared cell.
CALL () {
  OPTIONAL MATCH (named:Cell {id: $cell})
  MATCH (event:CellEvent {cell: coalesce(named.candidate, $track)}) RETURN event AS node, event.event AS event, 0 AS turn
  UNION ALL
  MATCH (assessment:CellAssessment {cell: $cell, origin: 'declared'}) WHERE ALL_VISIBLE(assessment.members)
  WITH assessment ORDER BY assessment.slice
  WITH collect(assessment) AS scored, collect(assessment.members) AS members
  UNWIND [i IN range(0, size(scored) - 1) WHERE i = 0 OR members[i] <> members[i - 1]] AS i
  RETURN scored[i] AS node, 'declared' AS event, 1 AS turn
  UNION ALL
  MATCH (dismissal:Dismissal {cell: $cell}) RETURN dismissal AS node, 'dismissed' AS event, 2 AS turn
}
WITH * WHERE VISIBLE_CELL($cell) AND ALL_VISIBLE(node.members)
RETURN node.slice AS slice, event, [id IN node.members WHERE NOT id IN coalesce(node.left, [])] AS members,
       coalesce(node.joined, []) AS joined, coalesce(node.left, []) AS left,
       [other IN coalesce(node.others, [])
        WHERE NOT EXISTS { (its:CellEvent {cell: other}) WHERE NOT ALL_VISIBLE(its.members) }] AS others,
       node.by AS by, node.reason AS reason
ORDER BY slice, turn, node.decided
