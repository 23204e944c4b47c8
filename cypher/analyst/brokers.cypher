// Who belongs to, or has active ties into, two or more of the top cells?
// $among: integer = 200  How many cells to start from, best first
// $active: number = 0.5  The least p_active of an active tie
// $limit: integer = 20  How many to list
MATCH (cell:Cell) WHERE cell.phi1 IS NOT NULL AND VISIBLE_CELL(cell.id)
WITH cell ORDER BY cell.chance DESC, cell.phi1 DESC, cell.id LIMIT $among
MATCH (cell)<-[:MEMBER_OF]-(member)
UNWIND member + [(member)-[tie:TIE WHERE tie.p_active >= $active]-(other) | other] AS broker
WITH DISTINCT broker, cell ORDER BY cell.id
WITH broker, collect(cell.id) AS cells WHERE size(cells) >= 2 AND VISIBLE(broker.id)
RETURN broker.id AS suspect, broker.name AS name, broker.threat AS threat, cells
ORDER BY size(cells) DESC, threat DESC, suspect LIMIT $limit
