// On which sources does the evidence about a cell's members rest?
// $cell: text  The cell's id
MATCH (cell:Cell {id: $cell}) WHERE VISIBLE_CELL(cell.id)
MATCH (cell)<-[:MEMBER_OF]-(member)-[:DID|JUDGED]->(seen:Activity|Judgement)
WITH member, seen ORDER BY member.id
RETURN seen.source AS source, count(*) AS reports, collect(DISTINCT member.id) AS about, max(seen.at) AS latest
ORDER BY reports DESC, source
