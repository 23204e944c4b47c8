// The highest threats of a slice.
MATCH (now:Assessment {slice: $slice}) WHERE now.threat >= $floor AND VISIBLE(now.suspect)
WITH now ORDER BY now.slice DESC, now.threat DESC LIMIT $limit
RETURN now.suspect AS suspect, now.threat AS threat ORDER BY threat DESC, suspect
