// Records which candidate a declared cell was confirmed from.
MATCH (cell:Cell {id: $name})
SET cell.candidate = $cell
