// A suspect goes by the name in their latest spell that has one.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
SET suspect.name = head(COLLECT {
  MATCH (suspect)-[:ENROLLED]->(spell) WHERE spell.name IS NOT NULL RETURN spell.name ORDER BY spell.opened DESC
})
