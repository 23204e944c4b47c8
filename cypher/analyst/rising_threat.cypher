// Whose threat has risen most?
// $slices: integer = 1  Over how many slices
// $rise: number = 0.05  The least rise to list
// $limit: integer = 20  How many to list
MATCH (store:Store)
MATCH (now:Assessment {slice: store.slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= $rise
WITH store, now
MATCH (then:Assessment {slice: store.slice - $slices, suspect: now.suspect}), (suspect:Suspect {id: now.suspect})
USING INDEX then:Assessment(slice, suspect)
WHERE now.threat - then.threat >= $rise AND VISIBLE(now.suspect)
RETURN suspect.id AS suspect, suspect.name AS name, then.threat AS was, now.threat AS threat,
       now.threat - then.threat AS rise
ORDER BY rise DESC, suspect LIMIT $limit
