// The cells of the latest slice, best first.
MATCH (cell:Cell) WHERE cell.phi1 IS NOT NULL AND ($dismissed OR cell.dismissed IS NULL) AND VISIBLE_CELL(cell.id)
WITH cell ORDER BY cell.phi1 DESC, cell.phi0 DESC, cell.id LIMIT $limit
RETURN cell.id AS cell, cell.origin AS origin, cell.phi1 AS phi1, cell.m1 AS m1, cell.connected AS connected,
       cell.dismissed IS NOT NULL AS dismissed,
       COLLECT { MATCH (cell)<-[:MEMBER_OF]-(member) RETURN member.id ORDER BY member.id } AS members,
       COLLECT { MATCH (cell)<-[:MEMBER_OF]-(member) RETURN coalesce(member.threat, 0.0) ORDER BY member.id } AS threats
