// The suspect with this id or, failing that, one who holds it as an identifier, as after a merge.
CALL () {
  MATCH (suspect:Suspect {id: $id}) RETURN suspect
  UNION
  MATCH (suspect:Suspect)-[:USES]->(:Identifier {identifier: $id}) RETURN suspect
}
WITH suspect WHERE VISIBLE(suspect.id)
RETURN suspect.id AS id, suspect:Restricted AS restricted
ORDER BY suspect.id = $id DESC
