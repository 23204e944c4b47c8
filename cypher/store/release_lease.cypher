// Gives the lease up, unless it has passed to someone else.
MATCH (lease:Lease)
SET lease.id = 1
WITH lease WHERE lease.holder = $holder
REMOVE lease.holder, lease.purpose, lease.taken, lease.expires
