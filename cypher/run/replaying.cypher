// Whether published scores are being rewritten: a run that has not finished has begun to replay them.
MATCH (store:Store)
OPTIONAL MATCH (run:Run)
WITH store, run ORDER BY run.started DESC LIMIT 1
RETURN coalesce(run.state <> 'done' AND run.replays, false) AND EXISTS { (:Stale) } AS replaying
