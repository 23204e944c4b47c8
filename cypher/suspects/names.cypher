// What the suspects export says of each person beside the scores.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell) WHERE suspect.bucket IN $buckets AND VISIBLE(suspect.id)
WITH suspect, spell ORDER BY spell.opened
WITH suspect, last(collect(spell)) AS spell
RETURN collect(suspect.id) AS id, collect([toString(spell.review_by)]) AS review_by,
       collect(coalesce(spell.review_by < date($today) AND (spell.closed IS NULL OR spell.closed > datetime()), false))
         AS review_overdue
