// Deletes a batch of some suspects' observations, withdrawn ones included.
MATCH (suspect:Suspect)--(observation:Observation|Withdrawn) WHERE suspect.id IN $ids
WITH DISTINCT observation LIMIT 10000
DETACH DELETE observation
RETURN count(*) AS deleted
