// The people under whom an import's records of one kind are filed.
CALL () {
  MATCH (old:Superseded {kind: $kind}) WHERE $import IN old.imports RETURN old.person AS person
  UNION
  WITH 1 AS one WHERE $kind = 'suspects'
  MATCH (spell:Spell) WHERE $import IN spell.imports RETURN spell.suspect AS person
  UNION
  WITH 1 AS one WHERE $kind = 'identifiers'
  MATCH (suspect)-[:USES]->(held:Identifier) WHERE $import IN held.imports RETURN suspect.id AS person
  UNION
  WITH 1 AS one WHERE $kind = 'ties'
  MATCH (a)-[tie:DECLARED_TIE]->() WHERE $import IN tie.imports RETURN a.id AS person
  UNION
  WITH 1 AS one WHERE $kind = 'cells'
  MATCH (suspect)-[named:NAMED_IN]->() WHERE $import IN named.imports RETURN suspect.id AS person
  UNION
  WITH 1 AS one WHERE $kind = 'coverage'
  MATCH (record:Coverage) WHERE $import IN record.imports RETURN coalesce(record.suspect, '') AS person
}
RETURN collect(person) AS people
