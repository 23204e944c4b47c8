// Forgets one of a user's changes that has ended.
MATCH (change:Waiting {id: $id, by: $by}) WHERE change.state <> 'waiting'
DELETE change
RETURN true AS cleared
