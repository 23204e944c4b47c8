// Which recorded outages hide most? Those for everyone come first, then by the suspect's threat.
// $limit: integer = 50  How many to list
MATCH (gap:Coverage {status: 'outage'})
WHERE ALL_VISIBLE([gap.suspect, gap.other])
OPTIONAL MATCH (suspect:Suspect {id: gap.suspect})
WITH gap, suspect ORDER BY gap.suspect IS NULL DESC, coalesce(suspect.threat, 0) DESC, gap.from DESC LIMIT $limit
RETURN gap.stream AS stream, gap.suspect AS suspect, gap.other AS other, suspect.threat AS threat,
       gap.from AS from, gap.to AS to
