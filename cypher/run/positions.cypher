// How far a job has got in some buckets. They differ only after a run that died.
MATCH (progress:Progress {job: $job}) WHERE progress.bucket IN $buckets
RETURN progress.slice AS slice, progress.rebuild AS rebuild, collect(progress.bucket) AS buckets,
       sum(progress.turn) AS turns
