// The contacts among some suspects in a run of slices, with where each came from.
WITH COLLECT { MATCH (import:Import) WHERE import.state IN ['loading', 'undoing'] RETURN import.id } AS unfinished
UNWIND $ids AS a
UNWIND $ids AS b
MATCH (seen:Contact {a: a, b: b}) USING INDEX seen:Contact(a, b, slice)
WHERE $first <= seen.slice <= $last AND NOT coalesce(seen.import IN unfinished, false)
RETURN collect(seen.a) AS a, collect(seen.b) AS b, collect(seen.slice) AS slice,
       collect(coalesce(seen.number, 0)) AS number, collect(seen.channel) AS what, collect(seen.amount) AS amount,
       collect(seen.at.epochMillis) AS at, collect([seen.source]) AS source, collect([seen.grade]) AS grade,
       collect([seen.id]) AS reference,
       collect(coalesce(seen.share, 1.0)) AS share
