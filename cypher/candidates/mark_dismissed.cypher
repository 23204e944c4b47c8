// A candidate stays dismissed until it has a new member, or one of them has new evidence.
CALL () { MATCH (cell:Cell {dismissed: true}) REMOVE cell.dismissed }
MATCH (dismissal:Dismissal)
MATCH (suspect:Suspect)-[:MEMBER_OF]->(cell:Cell {origin: 'candidate'}) WHERE suspect.id IN dismissal.members
WITH dismissal, cell, collect(suspect) AS members
WHERE size(members) = COUNT { (cell)<-[:MEMBER_OF]-() } AND NOT EXISTS {
  UNWIND members AS member
  MATCH (member)-[:DID|JUDGED]->(seen:Activity|Judgement)
  WHERE seen.slice <= $slice AND (seen.slice > dismissal.seen_slice OR seen.import > dismissal.seen_import)
    AND CASE WHEN seen:Judgement THEN seen.ratio > 1 ELSE seen.amount > $means[seen.observable] END
}
SET cell.dismissed = true
