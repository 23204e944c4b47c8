// Takes suspects who are about to go out of the imports' lists. One who was merged gives way to their heir.
MATCH (part:Named) WHERE any(id IN part.members WHERE id IN $ids)
SET part.members = [id IN part.members WHERE NOT id IN $ids] + COLLECT {
  UNWIND [id IN part.members WHERE id IN $ids] AS id
  MATCH (heir:Suspect)-[:USES]->(:Identifier {identifier: id}) WHERE NOT heir.id IN $ids
  RETURN heir.id
}
