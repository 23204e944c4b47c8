// Which cells deserve a look first? Dismissed candidates are left out.
// $limit: integer = 20  How many to list
MATCH (cell:Cell)
WHERE cell.phi1 IS NOT NULL AND cell.dismissed IS NULL AND VISIBLE_CELL(cell.id)
WITH cell ORDER BY cell.chance DESC, cell.phi1 DESC, cell.phi0 DESC, cell.id LIMIT $limit
RETURN cell.id AS cell, cell.origin AS origin,
       COLLECT { MATCH (cell)<-[:MEMBER_OF]-(member) RETURN member.id ORDER BY member.id } AS members,
       cell.phi1 AS phi1, cell.m1 AS m1, cell.m2 AS m2, cell.m3 AS m3, cell.m4 AS m4, cell.m5 AS m5,
       cell.chance AS chance
