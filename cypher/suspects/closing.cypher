// Who has been below a threat in each of the latest slices, and is in no cell and no open alert? The lowest first.
WITH COLLECT { MATCH (alert:Alert {status: 'open'}) UNWIND alert.members AS id RETURN DISTINCT id } AS alerted
CALL (alerted) {
  MATCH (now:Assessment {slice: $slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat < $below
    AND VISIBLE(now.suspect)
  WITH now ORDER BY now.slice, now.threat
  MATCH (suspect:Suspect {id: now.suspect})
  WHERE NOT (now:Lead OR suspect.id IN alerted OR EXISTS { (suspect)-[:MEMBER_OF]->() })
    AND EXISTS { (suspect)-[:ENROLLED]->(spell) WHERE spell.closed IS NULL OR spell.closed > datetime() }
  WITH now, COLLECT {
    UNWIND range($slice - $slices + 1, $slice) AS slice
    MATCH (then:Assessment {slice: slice, suspect: now.suspect}) USING INDEX then:Assessment(slice, suspect)
    WHERE then.threat < $below
    RETURN then.threat
  } AS threats
  WHERE size(threats) = $slices
  RETURN now, threats LIMIT $limit
}
UNWIND threats AS threat
RETURN now.suspect AS suspect, now.threat AS threat, max(threat) AS highest
ORDER BY threat, suspect
