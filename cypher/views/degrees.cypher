// How many ties each of some suspects has.
UNWIND $ids AS id
MATCH (suspect:Suspect {id: id})
RETURN id, COUNT { (suspect)-[:TIE]-(other) WHERE VISIBLE(other.id) } AS ties
