// All that the model has made of one suspect, each record under its kind.
MATCH (suspect:Suspect {id: $id})
CALL (suspect) {
  RETURN 'Suspect' AS kind, suspect {.*, belief: null} AS record
  UNION ALL
  UNWIND range(1, $reached) AS slice
  MATCH (assessment:Assessment {slice: slice, suspect: $id}) USING INDEX assessment:Assessment(slice, suspect)
  RETURN 'Assessment' AS kind, assessment {.*, belief: null} AS record
  UNION ALL
  MATCH (revision:Revision {suspect: $id})
  RETURN 'Revision' AS kind, properties(revision) AS record
  UNION ALL
  MATCH (suspect)-[tie:TIE|OPENING_TIE]-(other)
  RETURN type(tie) AS kind, tie {.*, other: other.id} AS record
  UNION ALL
  MATCH (node:CellAssessment|CellEvent|Dismissal|Alert) WHERE $id IN node.members
  RETURN labels(node)[0] AS kind, node {.*, belief: null} AS record
}
RETURN kind, record ORDER BY kind, record.slice
