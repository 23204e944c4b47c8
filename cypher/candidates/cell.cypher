// A cell as it stands, unless it has a restricted member.
MATCH (cell:Cell {id: $cell}) WHERE NOT EXISTS { (cell)<-[:MEMBER_OF]-(:Restricted) }
RETURN cell.origin AS origin, cell.dismissed IS NOT NULL AS dismissed,
       COLLECT { MATCH (cell)<-[:MEMBER_OF]-(member) RETURN member.id ORDER BY member.id } AS members
