// Adds identifiers.
UNWIND range(0, size($suspect) - 1) AS i
MATCH (suspect:Suspect {id: $suspect[i]})
CREATE (suspect)-[:USES]->(:Identifier {
  identifier: $identifier[i], imports: $imports[i],
  from: CASE WHEN $from[i] IS NOT NULL THEN datetime({epochMillis: $from[i]}) END,
  to: CASE WHEN $to[i] IS NOT NULL THEN datetime({epochMillis: $to[i]}) END
})
