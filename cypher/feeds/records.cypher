// The coverage records of some statuses, those that go on first and then the latest. With $suspect, just theirs.
MATCH (record:Coverage)
WHERE record.status IN $statuses AND ($suspect IS NULL OR record.suspect = $suspect)
  AND ALL_VISIBLE([record.suspect, record.other])
WITH record ORDER BY record.to IS NOT NULL, record.from DESC, record.stream, record.suspect, record.other
SKIP $skip LIMIT $limit
RETURN record.stream AS stream, record.status AS status, record.from.epochMillis AS since,
       record.to.epochMillis AS until, record.suspect AS suspect, record.other AS other, record.reason AS reason
