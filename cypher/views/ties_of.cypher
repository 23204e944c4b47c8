// A suspect's ties, strongest first.
MATCH (suspect:Suspect {id: $id})-[tie:TIE]-(other) WHERE NOT other:Restricted
RETURN other.id AS other, tie.mean AS mean, tie.p_active AS p_active, tie.kind AS kind
ORDER BY mean DESC, other SKIP $skip LIMIT $limit
