// Every pair that includes one of these suspects and has a tie, a declaration or a contact.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
CALL (suspect) {
  MATCH (suspect)-[tie:TIE|DECLARED_TIE|OPENING_TIE]-()
  RETURN startNode(tie).id AS a, endNode(tie).id AS b
  UNION
  MATCH (suspect)-[:SENT|TO]-(contact:Contact)
  RETURN contact.a AS a, contact.b AS b
}
RETURN collect(a) AS a, collect(b) AS b
