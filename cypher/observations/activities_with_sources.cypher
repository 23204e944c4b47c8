// Some suspects' activities and judgements in a run of slices, with where each came from.
WITH COLLECT { MATCH (import:Import) WHERE import.state IN ['loading', 'undoing'] RETURN import.id } AS unfinished
MATCH (suspect:Suspect)-[:DID|JUDGED]->(seen:Activity|Judgement)
WHERE suspect.id IN $ids AND $first <= seen.slice <= $last AND NOT coalesce(seen.import IN unfinished, false)
RETURN collect(suspect.id) AS suspect, collect(seen:Judgement) AS judged, collect(seen.slice) AS slice,
       collect(coalesce(seen.number, 0)) AS number, collect(coalesce(seen.observable, seen.task)) AS what,
       collect(coalesce(seen.ratio, seen.amount)) AS amount, collect(seen.at.epochMillis) AS at,
       collect([seen.source]) AS source, collect([seen.grade]) AS grade, collect([seen.event]) AS event,
       collect([seen.import]) AS import, collect([seen.id]) AS reference
