// Who is restricted, and since when.
MATCH (suspect:Restricted) WHERE VISIBLE(suspect.id)
WITH suspect ORDER BY suspect.id
RETURN collect(suspect.id) AS id, collect([suspect.restricted.epochMillis]) AS since
