// Locks the claim for this transaction, and says whose it is.
MATCH (restoring:Restoring)
SET restoring.at = datetime()
RETURN restoring.token AS token
