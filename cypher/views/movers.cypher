// The suspects whose threat moved by $least or more in a slice, furthest first.
UNWIND [[$slice, $slice - 1], [$slice - 1, $slice]] AS slices
MATCH (higher:Assessment {slice: slices[0]}) USING INDEX higher:Assessment(slice, threat)
WHERE higher.threat >= $least AND VISIBLE(higher.suspect)
MATCH (lower:Assessment {slice: slices[1], suspect: higher.suspect}) USING INDEX lower:Assessment(slice, suspect)
WITH higher.suspect AS id, higher.threat - lower.threat AS move WHERE move >= $least
RETURN id ORDER BY move DESC, id LIMIT $limit
