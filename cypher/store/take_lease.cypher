// Takes the lease if it is free or its holder has died. The first SET locks it before it is read.
MATCH (lease:Lease)
SET lease.id = 1
WITH lease, lease.holder IS NULL OR lease.expires < timestamp() AS free, lease.purpose AS purpose
CALL (lease, free) {
  WITH lease WHERE free
  SET lease.holder = $holder, lease.purpose = $purpose, lease.taken = timestamp(),
      lease.expires = timestamp() + $milliseconds
}
RETURN free AS taken, purpose
