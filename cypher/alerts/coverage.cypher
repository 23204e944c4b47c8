// The distinct periods in which each stream was monitored or out, in epoch milliseconds.
MATCH (record:Coverage)
RETURN record.stream AS stream, collect(DISTINCT {
  status: record.status, everyone: record.suspect IS NULL,
  from: coalesce(record.from.epochMillis, -1e18), to: coalesce(record.to.epochMillis, 1e18)
}) AS periods
