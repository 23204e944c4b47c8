// Records whom an import names, in parts, so that the first hidden person ends a check.
MATCH (import:Import {id: $id})
UNWIND range(0, CASE size($people) WHEN 0 THEN 0 ELSE size($people) - 1 END, 1000) AS first
CREATE (import)-[:NAMES]->(:Named {members: $people[first..first + 1000]})
