// Removes suspects who have no spell left, with their scores. What was set aside about someone who has been merged
// passes to the suspect whom their id now stands for.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
CALL (suspect) {
  MATCH (kept)-[:ABOUT]->(suspect)
  MATCH (heir:Suspect)-[:USES]->(:Identifier {identifier: suspect.id})
  MERGE (kept)-[:ABOUT]->(heir)
}
CALL (suspect) {
  UNWIND range(1, $reached) AS slice
  MATCH (assessment:Assessment {slice: slice, suspect: suspect.id}) USING INDEX assessment:Assessment(slice, suspect)
  DETACH DELETE assessment
}
CALL (suspect) { MATCH (revision:Revision {suspect: suspect.id}) DELETE revision }
DETACH DELETE suspect
