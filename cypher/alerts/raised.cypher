// Whose score is at least $floor in each of a run of slices. $watch names the score: threat or alone.
UNWIND range($first, $last) AS slice
MATCH (now:Assessment {slice: slice}) USING INDEX now:Assessment(slice, threat)
WHERE now.threat >= CASE $watch WHEN 'threat' THEN $floor ELSE 0 END AND now[$watch] >= $floor
RETURN collect(slice) AS slice, collect(now.suspect) AS suspect
