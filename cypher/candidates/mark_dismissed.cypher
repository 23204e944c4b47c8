// Marks just these candidates as dismissed, and forgets the dismissals that retention has passed.
CALL () { MATCH (cell:Cell {dismissed: true}) REMOVE cell.dismissed }
CALL () { MATCH (store:Store), (dismissal:Dismissal) WHERE dismissal.slice < store.horizon DELETE dismissal }
MATCH (cell:Cell) WHERE cell.id IN $cells
SET cell.dismissed = true
