// The declared cells that the latest slice has no score for.
MATCH (cell:Cell {origin: 'declared'}) WHERE cell.slice IS NULL AND VISIBLE_CELL(cell.id)
RETURN cell.id AS id ORDER BY id LIMIT $limit
