// Alerts, latest first. A filter that is null lets all through.
WITH COLLECT { MATCH (:Cell {id: $cell})<-[:MEMBER_OF]-(member) WHERE VISIBLE_CELL($cell) RETURN member.id } AS in_cell,
     $cell + COLLECT { MATCH (cell:Cell {id: $cell}) WHERE VISIBLE_CELL($cell) RETURN cell.candidate } AS its_ids
MATCH (alert:Alert)
WHERE alert.status IN $statuses AND ($ids IS NULL OR alert.id IN $ids)
  AND ($assignee IS NULL OR alert.assignee = $assignee) AND VISIBLE_RECORD(alert)
  AND ($suspect IS NULL OR $suspect IN alert.members)
  AND ($cell IS NULL OR (alert.kind = 'cell' AND alert.subject IN its_ids)
       OR size([id IN alert.members WHERE id IN in_cell]) >= 2)
  AND ($standing_in IS NULL OR alert.status = 'open' OR alert.slice = $standing_in OR alert.ended >= $standing_in)
WITH alert ORDER BY alert.slice DESC, alert.kind, alert.value DESC, alert.id SKIP $offset LIMIT $limit
OPTIONAL MATCH (earlier:Alert {id: alert.returns}) WHERE VISIBLE_RECORD(earlier)
RETURN alert {.*, returns: earlier.id} AS alert
ORDER BY alert.slice DESC, alert.kind, alert.value DESC, alert.id
