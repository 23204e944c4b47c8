// Marks suspects or cells (a), or pairs (a, b), for replay: one node a bucket.
UNWIND $marks AS mark
CREATE (:Stale {job: $job, bucket: mark.bucket, since: mark.since, a: mark.a, b: mark.b, done: false})
