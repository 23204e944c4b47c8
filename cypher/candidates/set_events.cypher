// Replaces some candidates' events: those `gone` by those `come`.
CALL () {
  UNWIND $gone AS gone
  MATCH (event:CellEvent {cell: gone.cell, slice: gone.slice}) USING INDEX event:CellEvent(cell)
  DELETE event
}
UNWIND $come AS come
CREATE (event:CellEvent)
SET event = come
