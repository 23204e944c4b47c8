// Locks some buckets of a job for this transaction, and says how often they have been written.
MATCH (progress:Progress {job: $job}) WHERE progress.bucket IN $buckets
WITH progress ORDER BY progress.bucket
SET progress.turn = progress.turn + 1
RETURN sum(progress.turn - 1) AS turns
