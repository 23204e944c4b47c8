// The suspect with this id.
MATCH (suspect:Suspect {id: $id}) WHERE VISIBLE($id)
RETURN suspect.id AS id
