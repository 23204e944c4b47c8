// The names of some suspects.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids AND suspect.name IS NOT NULL AND VISIBLE(suspect.id)
RETURN suspect.id AS id, suspect.name AS name
