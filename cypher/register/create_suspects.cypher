// Adds spells, and any suspect who is new.
UNWIND range(0, size($id) - 1) AS i
MERGE (suspect:Suspect {id: $id[i]}) ON CREATE SET suspect.bucket = $bucket[i]
CREATE (suspect)-[:ENROLLED]->(:Spell {
  suspect: $id[i], bucket: $bucket[i], opened: datetime({epochMillis: $opened[i]}),
  closed: CASE WHEN $closed[i] IS NOT NULL THEN datetime({epochMillis: $closed[i]}) END,
  authority: $authority[i], name: $name[i], review_by: $review_by[i], profile: $profile[i], prior: $prior[i],
  operations: $operations[i], imports: $imports[i]
})
