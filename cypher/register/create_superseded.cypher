// Keeps versions that are not in force. Each hangs off the people whom it names, or off the suspect into whom one
// was merged, so that an erasure finds it.
UNWIND range(0, size($row) - 1) AS i
CREATE (old:Superseded {kind: $kind, person: $person[i], row: $row[i], removed: $removed[i], imports: $imports[i]})
WITH old, i
UNWIND $people[i] AS id
CALL (id) {
  MATCH (suspect:Suspect {id: id}) RETURN suspect
  UNION
  MATCH (suspect:Suspect)-[:USES]->(:Identifier {identifier: id}) RETURN suspect
}
MERGE (old)-[:ABOUT]->(suspect)
