// What the lease is being held for, if anything.
OPTIONAL MATCH (lease:Lease) WHERE lease.expires >= timestamp()
RETURN lease.purpose AS purpose
