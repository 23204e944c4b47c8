// The size of the part of the case that the asker sees.
MATCH (suspect:Suspect) WHERE VISIBLE(suspect.id)
WITH count(*) AS suspects, sum(COUNT { (suspect)-[:TIE]->(other) WHERE VISIBLE(other.id) }) AS ties
RETURN suspects, ties, COUNT {
  MATCH (cell:CellAssessment {slice: $slice}) WHERE ALL_VISIBLE(cell.members)
  WITH DISTINCT cell.cell AS id WHERE VISIBLE_CELL(id)
  RETURN id
} AS cells
