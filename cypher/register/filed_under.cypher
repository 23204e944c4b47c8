// Under whom the ties and the coverage records are filed that name a suspect.
CALL () {
  MATCH (a)-[:DECLARED_TIE]->(:Suspect {id: $id}) RETURN a.id AS person
  UNION
  MATCH (record:Coverage {other: $id}) RETURN record.suspect AS person
}
RETURN collect(person) + $id AS people
