// Rewrites a batch of texts. $changes maps a key to a map from old text to new.
MATCH (node:!ModelVersion)
UNWIND keys($changes) AS key
WITH node, key, $changes[key][toStringOrNull(node[key])] AS text WHERE text IS NOT NULL
LIMIT 50000
SET node[key] = text
RETURN count(*) AS deleted
