// The latest runs, or just the one with $id.
MATCH (run:Run) WHERE $id IS NULL OR run.id = $id
RETURN run.id AS id, run.state AS state, run.by AS by, run.from AS published_before, run.target AS target,
       run.started.epochMillis AS started, run.ended.epochMillis AS ended, run.error AS error,
       coalesce(run.notices, []) AS notices,
       EXISTS { (lease:Lease {holder: run.holder}) WHERE lease.expires > timestamp() } AS alive
ORDER BY started DESC LIMIT $limit
