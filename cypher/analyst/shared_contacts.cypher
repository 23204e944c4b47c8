// To whom are both of two suspects tied?
// $a: text  One suspect's id
// $b: text  The other's
MATCH (a:Suspect {id: $a})-[one:TIE]-(shared)-[other:TIE]-(b:Suspect {id: $b})
WHERE ALL_VISIBLE([$a, $b, shared.id])
RETURN shared.id AS suspect, shared.name AS name, shared.threat AS threat, one.mean AS mean_a, other.mean AS mean_b
ORDER BY mean_a * mean_b DESC, suspect
