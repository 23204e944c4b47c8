// The alerts whose episodes reach slice $since, in the order in which they were raised.
// A dismissed candidate holds alerts back as a dismissed alert does, so it comes too, with no rule.
CALL () {
  MATCH (alert:Alert) WHERE alert.ended >= $since AND NOT alert.kind IN ['file', 'overlap']
  RETURN alert AS node, alert.kind AS kind, alert.slice AS slice, alert.ended AS ended
  UNION ALL
  MATCH (dismissal:Dismissal) WHERE dismissal.slice >= $since
  RETURN dismissal AS node, 'cell' AS kind, dismissal.slice AS slice, dismissal.slice - 1 AS ended
}
WITH * WHERE none(id IN node.members WHERE id IN $restricted)
RETURN coalesce(node.id, '') AS id, node.rule AS rule, kind, coalesce(node.subject, node.cell) AS subject,
       node.members AS members, slice, ended, node.ends AS ends, node.undermined AS undermined,
       node:Dismissal OR node.status = 'dismissed' AS dismissed, node.seen_slice AS seen_slice,
       node.seen_import AS seen_import, node.decided.epochMillis AS decided
ORDER BY slice, coalesce(node.raised, node.decided), id
