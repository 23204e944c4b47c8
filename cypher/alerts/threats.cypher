// Whose score is at least $floor in a run of slices, with their scores in the $within slices before.
// $watch names the score: threat or alone.
UNWIND range($first, $last) AS slice
MATCH (now:Assessment {slice: slice}) USING INDEX now:Assessment(slice, threat)
WHERE now.threat >= CASE $watch WHEN 'threat' THEN $floor ELSE 0 END AND now[$watch] >= $floor
RETURN slice, now.suspect AS suspect, now[$watch] AS value, now.threat AS threat, now.state AS state, COLLECT {
  UNWIND range(slice - $within, slice - 1) AS before
  MATCH (earlier:Assessment {slice: before, suspect: now.suspect}) USING INDEX earlier:Assessment(slice, suspect)
  WHERE earlier[$watch] IS NOT NULL
  RETURN earlier[$watch]
} AS earlier
ORDER BY slice, suspect
