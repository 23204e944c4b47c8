// Cells by a part of their id.
MATCH (cell:Cell) WHERE toLower(cell.id) CONTAINS toLower($text) AND VISIBLE_CELL(cell.id)
RETURN cell.id AS id ORDER BY id LIMIT $limit
