// Locks some buckets of a job for this transaction, and says who may write them and how often they have been.
MATCH (progress:Progress {job: $job}) WHERE progress.bucket IN $buckets
WITH progress ORDER BY progress.bucket
SET progress.turn = progress.turn + 1
RETURN collect(DISTINCT progress.holder) AS holders, sum(progress.turn - 1) AS turns
