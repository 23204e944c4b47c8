// Restricts a suspect, and deletes their ties, their assessments and those of their cells. Opening priors stay.
MATCH (suspect:Suspect {id: $id})
SET suspect:Restricted, suspect.restricted = coalesce(suspect.restricted, datetime()), suspect.replaced = null
WITH suspect
CALL (suspect) { MATCH (suspect)-[:MEMBER_OF]->(cell {origin: 'candidate'}) DETACH DELETE cell }
CALL (suspect) { MATCH (suspect)-[score:TIE|MEMBER_OF]-() DELETE score }
CALL () {
  UNWIND range($horizon + 1, $reached) AS slice
  MATCH (assessment:Assessment {slice: slice, suspect: $id}) USING INDEX assessment:Assessment(slice, suspect)
  DETACH DELETE assessment
}
CALL () { MATCH (assessment:CellAssessment) WHERE $id IN assessment.members DETACH DELETE assessment }
CALL () { MATCH (revision:Revision {suspect: $id}) DELETE revision }
