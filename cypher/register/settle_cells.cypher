// A declared cell has the profile that was last given for it, and is gone once nobody is named in it.
MATCH (cell:Cell) WHERE cell.id IN $ids
SET cell.profile = head(COLLECT {
  MATCH ()-[named:NAMED_IN]->(cell) WHERE named.profile IS NOT NULL
  RETURN named.profile ORDER BY last(named.imports) DESC
})
WITH cell WHERE NOT (cell)<-[:NAMED_IN]-()
DETACH DELETE cell
