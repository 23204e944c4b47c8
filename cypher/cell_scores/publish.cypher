// Copies the slice's assessments to the cells and brings their members up to date, where anything differs.
MATCH (assessment:CellAssessment {slice: $slice})
MERGE (cell:Cell {id: assessment.cell}) ON CREATE SET cell.origin = assessment.origin
WITH cell, assessment.members AS members, assessment {
  .slice, .version, .connected, .m1, .m2, .m3, .m4, .m5, .phi0, .phi1, .phi2, .phi3, .phi4, .chance, .belonging
} AS scores
CALL (cell, scores) {
  WITH cell WHERE any(key IN keys(scores) WHERE coalesce(cell[key], []) <> coalesce(scores[key], []))
  SET cell += scores
}
CALL (cell, members) { MATCH (cell)<-[member:MEMBER_OF]-(suspect) WHERE NOT suspect.id IN members DELETE member }
UNWIND members AS id
MATCH (suspect:Suspect {id: id})
MERGE (cell)<-[:MEMBER_OF]-(suspect)
