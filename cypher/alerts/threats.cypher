// Whose threat is at least $floor in a run of slices, with their threats in the $within slices before.
UNWIND range($first, $last) AS slice
MATCH (now:Assessment {slice: slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= $floor
RETURN slice, now.suspect AS suspect, now.threat AS threat, now.state AS state, COLLECT {
  UNWIND range(slice - $within, slice - 1) AS before
  MATCH (earlier:Assessment {slice: before, suspect: now.suspect})
  RETURN earlier.threat
} AS earlier
ORDER BY slice, suspect
