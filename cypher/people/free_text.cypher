// Every different text under one of $keys, on any node but a model file's. It reads the whole graph.
MATCH (node:!ModelVersion)
UNWIND $keys AS key
WITH key, node[key] AS text WHERE text IS :: STRING NOT NULL
RETURN DISTINCT key, text
