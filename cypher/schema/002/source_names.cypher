// Lists the sources of the observations that are held already.
MATCH (seen:Observation|Withdrawn) WHERE seen.source IS NOT NULL
WITH seen.source AS source, count(*) AS records, max(seen.at.epochMillis) AS latest
MERGE (known:Source {source: source})
SET known.records = records, known.latest = latest;
