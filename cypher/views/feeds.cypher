// For each stream, the time of the newest observation that an import has brought.
MATCH (import:Import {state: 'done'}) WHERE import.streams IS NOT NULL
  AND (NOT (import)-[:NAMES]->() OR EXISTS { (import)-[:NAMES]->(part) WHERE any(id IN part.members WHERE VISIBLE(id)) })
UNWIND range(0, size(import.streams) - 1) AS i
RETURN import.streams[i] AS stream, max(import.streams_latest[i]) AS latest
