// Counts observations for their sources, or with negative $records takes them off. A source with none is forgotten.
UNWIND range(0, size($source) - 1) AS i
MERGE (known:Source {source: $source[i]})
SET known.records = coalesce(known.records, 0) + $records[i],
    known.latest = CASE WHEN known.latest > $latest[i] THEN known.latest ELSE $latest[i] END
WITH known WHERE known.records <= 0
DELETE known
