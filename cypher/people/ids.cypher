// Every suspect's id, restricted or not.
MATCH (s:Suspect)
RETURN collect(s.id) AS ids
