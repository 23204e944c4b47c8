// Whose published threat replays have changed by $least or more in all since a time, furthest first.
MATCH (revision:Revision) WHERE revision.at > $since AND VISIBLE(revision.suspect)
WITH revision ORDER BY revision.at
WITH revision.suspect AS id, collect(revision) AS made, sum(revision.after - coalesce(revision.before, 0)) AS move
WHERE abs(move) >= $least
WITH id, made ORDER BY abs(move) DESC, id
WITH collect({
  id: id, before: made[0].before, after: made[-1].after,
  cause: CASE WHEN all(one IN made WHERE one.cause = 'records') THEN 'records' ELSE 'model' END
}) AS found
RETURN size(found) AS total, found[..$limit] AS first
