// Everyone who is or has been on the list, by id.
MATCH (suspect:Suspect) WHERE suspect.id IS NOT NULL AND NOT suspect:Restricted
RETURN suspect.id AS id, suspect.name AS name ORDER BY id SKIP $skip LIMIT $limit
