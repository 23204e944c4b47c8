// The keys of each of some suspects' operations.
MATCH (suspect:Suspect) WHERE suspect.id IN $ids
RETURN DISTINCT suspect.operations AS operations
