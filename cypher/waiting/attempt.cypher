// Counts a try beforehand, so that a change which kills its process is not tried for ever.
MATCH (change:Waiting {id: $id})
SET change.attempts = change.attempts + 1
