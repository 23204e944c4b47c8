// The pairs among some suspects that are, or may once have been, ties. A tie ends only when someone leaves.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
CALL (suspect) {
  MATCH (suspect)-[:TIE|DECLARED_TIE|OPENING_TIE]->(other) WHERE other.id IN $ids
  RETURN suspect.id AS a, other.id AS b
  UNION
  WITH suspect WHERE EXISTS { (suspect)-[:ENROLLED]->(spell) WHERE spell.closed IS NOT NULL }
  MATCH (suspect)-[:SENT|TO]-(contact:Contact) WHERE contact.a IN $ids AND contact.b IN $ids
  RETURN contact.a AS a, contact.b AS b
}
RETURN collect(a) AS a, collect(b) AS b
