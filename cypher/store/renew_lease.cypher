// The holder's heartbeat.
MATCH (lease:Lease)
SET lease.id = 1
WITH lease WHERE lease.holder = $holder
SET lease.expires = timestamp() + $milliseconds
