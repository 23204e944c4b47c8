// The declared cells that name a suspect. One whose filter had taken in their data by the horizon, which ends at
// $until, loses that filter and starts again from its other members.
MATCH (suspect:Suspect {id: $id})-[named:NAMED_IN]->(cell)
CALL (suspect, named, cell) {
  MATCH (suspect)-[:ENROLLED]->(spell), (opening:CellAssessment {cell: cell.id, slice: $horizon})
  WHERE spell.opened.epochMillis < $until AND (named.from IS NULL OR named.from.epochMillis < $until)
  DETACH DELETE opening
}
RETURN collect(DISTINCT cell.id) AS cells
