// What a new change would wait for: the lease's purpose, for how many seconds it has been held, and earlier changes.
// Names nobody.
OPTIONAL MATCH (lease:Lease) WHERE lease.expires >= timestamp()
RETURN lease.purpose AS purpose, coalesce(timestamp() - lease.taken, 0) / 1000.0 AS seconds,
       EXISTS { (:Waiting {state: 'waiting'}) } AS waiting
