// A candidate stays dismissed until it has a new member, or one of them has new evidence.
CALL () { MATCH (cell:Cell {dismissed: true}) REMOVE cell.dismissed }
CALL () { MATCH (store:Store), (dismissal:Dismissal) WHERE dismissal.slice < store.horizon DELETE dismissal }
// Whoever is still a lead after the longest possible window has new evidence.
MATCH (dismissal:Dismissal) WHERE dismissal.slice > $slice - 52
UNWIND dismissal.members AS id
MATCH (suspect:Suspect {id: id})
WITH dismissal, suspect
MATCH (suspect)-[:MEMBER_OF]->(cell:Cell {origin: 'candidate'})
WITH dismissal, cell, collect(suspect) AS members
WHERE size(members) = COUNT { (cell)<-[:MEMBER_OF]-() } AND NOT EXISTS {
  UNWIND members AS member
  MATCH (member)-[:DID|JUDGED]->(seen:Activity|Judgement)
  WHERE seen.slice <= $slice AND (seen.slice > dismissal.seen_slice OR seen.import > dismissal.seen_import)
    AND CASE WHEN seen:Judgement THEN seen.ratio > 1 ELSE seen.amount > $means[seen.observable] END
}
SET cell.dismissed = true
