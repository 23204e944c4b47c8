// The marks of one job in some buckets. `done` means replayed, but not yet published.
MATCH (mark:Stale {job: $job}) WHERE mark.bucket IN $buckets AND (NOT mark.done OR $with_done)
UNWIND range(0, size(mark.a) - 1) AS i
RETURN collect(mark.a[i]) AS a, collect(coalesce(mark.b[i], '')) AS b, collect(mark.since) AS since
