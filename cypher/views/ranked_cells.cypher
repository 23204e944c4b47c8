// The cells of a slice, best first: by their chance, or by phi1 under a model that gives none.
// $slice: integer  The slice
// $origin: text = null  Only declared or only candidate
// $dismissed: boolean = false  List the dismissed candidates instead; null lists them too
// $skip: integer = 0  How many to pass over
// $limit: integer = 50  How many to list
MATCH (cell:CellAssessment {slice: $slice}) WHERE NOT cell:Unscored AND ($origin IS NULL OR cell.origin = $origin)
WITH cell ORDER BY cell.chance DESC, cell.phi1 DESC, cell.phi0 DESC, cell.cell
WITH cell, EXISTS { (:Cell {id: cell.cell, dismissed: true}) } AS dismissed
WHERE ALL_VISIBLE(cell.members) AND VISIBLE_CELL(cell.cell) AND coalesce($dismissed = dismissed, true)
RETURN cell.cell AS id, cell.members AS members, cell.phi1 AS phi1, cell.origin AS origin, cell.m1 AS m1,
       cell.connected AS connected, dismissed, cell.chance AS chance, cell.belonging AS belonging
SKIP $skip LIMIT $limit
