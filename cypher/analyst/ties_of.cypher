// To whom is a suspect tied, and how strongly?
// $suspect: text  The suspect's id
// $limit: integer = 20  How many to list
MATCH (suspect:Suspect {id: $suspect})-[tie:TIE]-(other) WHERE ALL_VISIBLE([$suspect, other.id])
RETURN other.id AS other, other.name AS name, other.threat AS threat, tie.kind AS kind, tie.mean AS mean,
       tie.p_active AS p_active
ORDER BY mean DESC, other LIMIT $limit
