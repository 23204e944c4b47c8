// Where the news stands, by the graph's own clock. An update stamps what it finds before it commits, so while one runs
// its start is given: something may then be told twice, but nothing is missed.
// Names nobody.
MATCH (store:Store)
OPTIONAL MATCH (run:Run {state: 'running'}) WHERE EXISTS { (lease:Lease) WHERE lease.expires > datetime() }
RETURN store.slice AS slice, coalesce(min(run.started), datetime()) AS at
