// Locks every fence, in the order that all writers keep, so that this transaction writes alone.
MATCH (progress:Progress)
WITH progress ORDER BY progress.job, progress.bucket
SET progress.turn = progress.turn
