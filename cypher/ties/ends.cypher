// The ids of the suspects with these node numbers.
UNWIND $nodes AS node
MATCH (suspect) WHERE id(suspect) = node
WITH node, suspect WHERE suspect:Suspect
RETURN collect(node) AS node, collect(suspect.id) AS id
