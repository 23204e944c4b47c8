// Each dismissal after slice $since, with each of today's candidates that lies wholly within it.
MATCH (dismissal:Dismissal) WHERE dismissal.slice > $since
UNWIND dismissal.members AS id
MATCH (suspect:Suspect {id: id})
WITH dismissal, suspect
MATCH (suspect)-[:MEMBER_OF]->(cell:Cell {origin: 'candidate'})
WITH dismissal, cell, collect(suspect.id) AS members
WHERE size(members) = COUNT { (cell)<-[:MEMBER_OF]-() }
  AND NOT EXISTS { (store:Store) WHERE dismissal.slice < store.horizon }
RETURN cell.id AS cell, members, dismissal.seen_slice AS seen_slice, dismissal.seen_import AS seen_import,
       dismissal.decided.epochMillis AS decided
