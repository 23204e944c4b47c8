// Whose threat differs by $least or more between the slices $earlier and $slice, furthest first. Someone who has joined
// since is taken to have risen from 0.
UNWIND [[$slice, $earlier], [$earlier, $slice]] AS slices
MATCH (higher:Assessment {slice: slices[0]}) USING INDEX higher:Assessment(slice, threat)
WHERE higher.threat >= $least AND VISIBLE(higher.suspect)
OPTIONAL MATCH (lower:Assessment {slice: slices[1], suspect: higher.suspect}) USING INDEX lower:Assessment(slice, suspect)
WITH higher, lower, higher.slice = $slice AS rose, higher.threat - coalesce(lower.threat, 0) AS move
WHERE move >= $least AND (rose OR lower IS NOT NULL)
WITH higher, lower, rose ORDER BY move DESC, higher.suspect
WITH collect({
  id: higher.suspect, cause: 'slices',
  before: CASE WHEN rose THEN lower.threat ELSE higher.threat END,
  after: CASE WHEN rose THEN higher.threat ELSE lower.threat END
}) AS found
RETURN size(found) AS total, found[..$limit] AS first
