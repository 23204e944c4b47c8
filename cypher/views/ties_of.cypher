// A suspect's ties, strongest first.
// $id: text  The suspect's id
// $skip: integer = 0  How many to pass over
// $limit: integer = 50  How many to list
MATCH (suspect:Suspect {id: $id})-[tie:TIE]-(other) WHERE VISIBLE($id) AND VISIBLE(other.id)
RETURN other.id AS other, tie.mean AS mean, tie.p_active AS p_active, tie.kind AS kind
ORDER BY mean DESC, other SKIP $skip LIMIT $limit
