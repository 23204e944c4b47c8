// Claims the graph for one restore. Without its bookkeeping, nothing else can read or write it.
MERGE (restoring:Restoring)
SET restoring.token = $token
WITH restoring
MATCH (kept:Store|Lease|Progress)
DETACH DELETE kept
