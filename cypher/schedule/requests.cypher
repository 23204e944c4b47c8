// The updates that have been asked for and have not ended, oldest first. One is `begun` while its run is alive.
MATCH (request:UpdateRequest)
RETURN request.by AS by, request.until AS until, request.asked AS asked, EXISTS {
  MATCH (run:Run {state: 'running', by: request.by}), (lease:Lease {holder: run.holder})
  WHERE run.started.epochMillis >= request.asked AND lease.expires > timestamp()
} AS begun
ORDER BY asked
