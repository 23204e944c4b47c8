// Takes back the dismissals that cover a candidate.
MATCH (cell:Cell {id: $cell})
REMOVE cell.dismissed
WITH cell
MATCH (dismissal:Dismissal) WHERE all(id IN $members WHERE id IN dismissal.members)
DELETE dismissal
