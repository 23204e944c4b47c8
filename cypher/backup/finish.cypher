// Opens the restored graph for use. The backup itself held the lease when it was read.
MATCH (restoring:Restoring), (store:Store), (lease:Lease)
SET store.format = $format
REMOVE lease.holder, lease.purpose, lease.taken, lease.expires
DELETE restoring
