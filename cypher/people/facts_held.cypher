// All that has been recorded of one suspect, each record under its kind.
MATCH (suspect:Suspect {id: $id})
CALL (suspect) {
  MATCH (suspect)-[link:ENROLLED|USES|SENT|TO|DID|JUDGED|ABOUT]-(node)
  RETURN [label IN labels(node) WHERE label <> 'Observation'][0] AS kind,
         node {.*, direction: CASE type(link) WHEN 'SENT' THEN 'sent' WHEN 'TO' THEN 'received' END} AS record
  UNION ALL
  MATCH (suspect)-[tie:DECLARED_TIE]-(other)
  RETURN 'DECLARED_TIE' AS kind, tie {.*, other: other.id} AS record
  UNION ALL
  MATCH (suspect)-[named:NAMED_IN]->(cell)
  RETURN 'NAMED_IN' AS kind, named {.*, cell: cell.id} AS record
  UNION ALL
  MATCH (coverage:Coverage) WHERE $id IN [coverage.suspect, coverage.other]
  RETURN 'Coverage' AS kind, properties(coverage) AS record
  UNION ALL
  MATCH (change:Waiting) WHERE $id IN change.members
  RETURN 'Waiting' AS kind, change {.by, .use_case, .state, .arguments, .members, .text} AS record
  UNION ALL
  MATCH (import:Import)-[:NAMES]->(named) WHERE $id IN named.members
  RETURN 'Named' AS kind, {import: import.id, at: import.at} AS record
  UNION ALL
  MATCH (contact:Unlisted {suspect: $id}) WHERE contact.at IS NOT NULL
  RETURN CASE WHEN contact:OutsideContact THEN 'OutsideContact' ELSE 'Unlisted' END AS kind, properties(contact) AS record
}
RETURN kind, record ORDER BY kind, coalesce(record.at, record.opened, record.from)
