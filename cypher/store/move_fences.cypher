// Waits for any write of an earlier holder that is under way, and shuts out all later ones.
MATCH (progress:Progress)
WITH progress ORDER BY progress.job, progress.bucket
SET progress.holder = $holder
