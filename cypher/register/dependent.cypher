// One import, other than $import, that holds a record about one of some suspects.
CALL () {
  MATCH (suspect:Suspect)-[:SENT|TO|DID|JUDGED|USES|ABOUT]-(record) WHERE suspect.id IN $ids
    // A contact taken over from an outside party goes back to that party.
    AND NOT (record:Contact AND EXISTS {
      MATCH (first:Import {id: record.import}) WHERE first.kept_numbers[0] <= record.number <= first.kept_numbers[1]
        AND NOT (record.a IN $ids AND record.b IN $ids)
    })
  RETURN suspect.id AS suspect, coalesce(record.imports, [record.import] + coalesce(record.also, [])) AS imports
  UNION ALL
  MATCH (suspect:Suspect)-[record:DECLARED_TIE|NAMED_IN]-() WHERE suspect.id IN $ids
  RETURN suspect.id AS suspect, record.imports AS imports
  UNION ALL
  MATCH (record:Unlisted) WHERE record.suspect IN $ids AND record.at IS NOT NULL
  RETURN record.suspect AS suspect, record.imports AS imports
  UNION ALL
  MATCH (record:Coverage) UNWIND [record.suspect, record.other] AS suspect
  WITH record, suspect WHERE suspect IN $ids
  RETURN suspect, record.imports AS imports
}
UNWIND imports AS import
WITH suspect, import WHERE import <> $import
RETURN suspect, import LIMIT 1
