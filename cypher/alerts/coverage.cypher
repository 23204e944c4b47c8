// The distinct periods in which each stream was monitored or out, in epoch milliseconds.
MATCH (record:Coverage)
RETURN record.stream AS stream, collect(DISTINCT {
  status: record.status, everyone: record.suspect IS NULL,
  begin: coalesce(record.from.epochMillis, -1e18), end: coalesce(record.to.epochMillis, 1e18)
}) AS periods
