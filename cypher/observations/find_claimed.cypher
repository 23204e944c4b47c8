// The observations that an import claims in a run of slices; withdrawn ones are in slice 0.
CALL () {
  MATCH (o:Contact) WHERE $first <= o.slice <= $last AND o.bucket IS NOT NULL RETURN o
  UNION ALL
  MATCH (o:Activity) WHERE $first <= o.slice <= $last AND o.bucket IS NOT NULL RETURN o
  UNION ALL
  MATCH (o:Judgement) WHERE $first <= o.slice <= $last AND o.bucket IS NOT NULL RETURN o
  UNION ALL
  WITH 1 AS one WHERE $first = 0
  MATCH (o:Withdrawn) RETURN o
}
WITH o WHERE o.import = $import OR $import IN o.also
WITH o LIMIT $limit
RETURN collect(elementId(o)) AS elements
