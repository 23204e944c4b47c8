// Whose own conduct is likeliest to be that of a plot, in one slice.
MATCH (now:Assessment {slice: $slice}) WHERE now.threat >= 0 AND now.alone IS NOT NULL AND VISIBLE(now.suspect)
RETURN now.suspect AS suspect, now.alone AS alone ORDER BY alone DESC, suspect LIMIT $limit
