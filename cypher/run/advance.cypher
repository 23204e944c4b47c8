// Records how far a job has got, in the transaction that writes its results.
MATCH (progress:Progress {job: $job}) WHERE progress.bucket IN $buckets
SET progress.slice = $slice, progress.rebuild = false
