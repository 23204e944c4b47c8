// The observations since a time that are attributed to some people, or withdrawn under their names.
CALL () {
  MATCH (suspect:Suspect)-[:SENT|TO|DID|JUDGED]-(o:Observation) WHERE suspect.id IN $people RETURN o
  UNION
  MATCH (o:Withdrawn)
  WHERE o.suspect IN $names OR o.recipient IN $names OR o.given IN $names OR o.given_recipient IN $names
  RETURN o
}
WITH o WHERE o.at.epochMillis >= $since
RETURN collect(elementId(o)) AS elements
