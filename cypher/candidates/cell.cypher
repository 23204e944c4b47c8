// A cell as it stands.
MATCH (cell:Cell {id: $cell}) WHERE VISIBLE_CELL(cell.id)
RETURN cell.origin AS origin, cell.dismissed IS NOT NULL AS dismissed,
       COLLECT { MATCH (cell)<-[:MEMBER_OF]-(member) RETURN member.id ORDER BY member.id } AS members
