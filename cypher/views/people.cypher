// Some suspects as lists show them, with their threat in each slice from $first to $slice.
UNWIND $ids AS id
WITH id WHERE VISIBLE(id)
MATCH (suspect:Suspect {id: id})
CALL (suspect) { MATCH (suspect)-[:ENROLLED]->(spell) RETURN spell ORDER BY spell.opened DESC LIMIT 1 }
OPTIONAL MATCH (now:Assessment {slice: $slice, suspect: id}) USING INDEX now:Assessment(slice, suspect)
WITH suspect, spell, now, coalesce(spell.closed <= datetime(), false) AS closed
RETURN suspect.id AS id, suspect.name AS name, now.threat AS threat, now.state AS state, closed,
       now.alone AS alone, toString(spell.review_by) AS review_by,
       coalesce(spell.review_by < date($today) AND NOT closed, false) AS review_overdue,
       COLLECT {
         UNWIND range($first, $slice) AS slice
         OPTIONAL MATCH (past:Assessment {slice: slice, suspect: suspect.id})
         USING INDEX past:Assessment(slice, suspect)
         RETURN past.threat ORDER BY slice
       } AS trend
