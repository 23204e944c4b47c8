// Notes that these buckets' marks have been replayed. The cells still need them, so they stay until publishing.
MATCH (mark:Stale {job: $job}) WHERE mark.bucket IN $buckets
SET mark.done = true
