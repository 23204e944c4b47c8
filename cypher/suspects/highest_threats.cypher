// The highest threats of a slice.
MATCH (now:Assessment {slice: $slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= $floor
WITH now ORDER BY now.slice DESC, now.threat DESC LIMIT $limit + $restricted
MATCH (suspect:Suspect {id: now.suspect}) WHERE NOT suspect:Restricted
RETURN suspect.id AS suspect, now.threat AS threat ORDER BY threat DESC, suspect LIMIT $limit
