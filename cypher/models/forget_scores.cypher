// Deletes a batch of the scores that belong to an old calendar's slices.
CALL () {
  MATCH (old:Assessment|CellAssessment|CellEvent|Tally|Staged|Stale) WITH old LIMIT 20000
  DETACH DELETE old RETURN count(*) AS nodes
}
CALL () { MATCH ()-[tie:TIE]->() WITH tie LIMIT 20000 DELETE tie RETURN count(*) AS ties }
RETURN nodes + ties AS deleted
