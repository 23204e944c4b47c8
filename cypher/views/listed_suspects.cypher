// Everyone who is or has been on the list, by id.
// $skip: integer = 0  How many to pass over
// $limit: integer = 50  How many to list
MATCH (suspect:Suspect) WHERE suspect.id IS NOT NULL AND VISIBLE(suspect.id)
RETURN suspect.id AS id, suspect.name AS name ORDER BY id SKIP $skip LIMIT $limit
