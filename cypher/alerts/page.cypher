// Alerts, latest first. A filter that is null lets all through. They come in one map, so that one plan serves all.
WITH COLLECT { MATCH (:Cell {id: $only.cell})<-[:MEMBER_OF]-(member)
                WHERE VISIBLE_CELL($only.cell) RETURN member.id } AS in_cell,
     $only.cell + COLLECT { MATCH (cell:Cell {id: $only.cell})
                WHERE VISIBLE_CELL($only.cell) RETURN cell.candidate } AS its_ids
MATCH (alert:Alert)
WHERE alert.status IN $statuses AND ($only.ids IS NULL OR alert.id IN $only.ids)
  AND ($only.assignee IS NULL OR alert.assignee = $only.assignee) AND VISIBLE_RECORD(alert)
  AND ($only.suspect IS NULL OR $only.suspect IN alert.members)
  AND ($only.cell IS NULL OR (alert.kind = 'cell' AND alert.subject IN its_ids)
       OR size([id IN alert.members WHERE id IN in_cell]) >= 2)
  AND ($only.standing_in IS NULL OR alert.status = 'open' OR alert.slice = $only.standing_in
       OR alert.ended >= $only.standing_in)
WITH alert ORDER BY alert.slice DESC, alert.kind, alert.value DESC, alert.id SKIP $offset LIMIT $limit
OPTIONAL MATCH (earlier:Alert {id: alert.returns}) WHERE VISIBLE_RECORD(earlier)
RETURN alert {.*, returns: earlier.id} AS alert
ORDER BY alert.slice DESC, alert.kind, alert.value DESC, alert.id
