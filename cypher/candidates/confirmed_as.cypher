// The declared cell that a candidate has become under a name, unless the candidate goes on with more members.
MATCH (cell:Cell {candidate: $cell}) WHERE VISIBLE_CELL(cell.id) AND VISIBLE_CELL($cell)
  AND NOT EXISTS { (:Cell {id: $cell})<-[:MEMBER_OF|NAMED_IN]-(member) WHERE NOT (member)-[:NAMED_IN]->(cell) }
RETURN cell.id AS id ORDER BY id LIMIT 1
