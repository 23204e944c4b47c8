// Whose threat is at least $floor in each of a run of slices.
UNWIND range($first, $last) AS slice
MATCH (now:Assessment {slice: slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= $floor
RETURN collect(slice) AS slice, collect(now.suspect) AS suspect
