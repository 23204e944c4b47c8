// The names and identifiers of some suspects, and the earlier versions of their own records.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
WITH collect(suspect) AS suspects
RETURN
  COLLECT { UNWIND suspects AS suspect MATCH (suspect)-[:ENROLLED]->(spell) RETURN spell.name } AS names,
  COLLECT { UNWIND suspects AS suspect MATCH (suspect)-[:USES]->(used) RETURN used.identifier } AS identifiers,
  COLLECT {
    UNWIND suspects AS suspect
    MATCH (suspect)<-[:ABOUT]-(old:Superseded) WHERE old.kind IN ['suspects', 'identifiers']
    RETURN old.row
  } AS superseded
