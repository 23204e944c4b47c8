// Forgets one of a user's changes, unless it is being made. The first SET locks it before it is read.
MATCH (change:Waiting {id: $id, by: $by})
SET change.by = $by
WITH change WHERE change.state <> 'waiting' OR change.attempts = 0
DELETE change
RETURN true AS cleared
