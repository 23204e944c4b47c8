// The cells of a slice, best first by phi1.
// $slice: integer  The slice
// $origin: text = null  Only declared or only candidate
// $dismissed: boolean = false  List the dismissed candidates instead
// $skip: integer = 0  How many to pass over
// $limit: integer = 50  How many to list
MATCH (cell:CellAssessment {slice: $slice}) WHERE NOT cell:Unscored AND ($origin IS NULL OR cell.origin = $origin)
WITH cell ORDER BY cell.phi1 DESC, cell.phi0 DESC, cell.cell
WHERE ALL_VISIBLE(cell.members) AND VISIBLE_CELL(cell.cell)
  AND $dismissed = EXISTS { (:Cell {id: cell.cell, dismissed: true}) }
RETURN cell.cell AS id, cell.members AS members, cell.phi1 AS phi1
SKIP $skip LIMIT $limit
