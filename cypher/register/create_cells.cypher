// Names suspects in declared cells, and adds any cell that is new.
UNWIND range(0, size($cell) - 1) AS i
MATCH (suspect:Suspect {id: $suspect[i]})
MERGE (cell:Cell {id: $cell[i]})
SET cell.origin = 'declared'
CREATE (suspect)-[:NAMED_IN {
  profile: $profile[i], imports: $imports[i],
  from: CASE WHEN $from[i] IS NOT NULL THEN datetime({epochMillis: $from[i]}) END,
  to: CASE WHEN $to[i] IS NOT NULL THEN datetime({epochMillis: $to[i]}) END
}]->(cell)
