// Whether published scores are being rewritten: a run that has not finished has begun to replay them.
// `scores` changes whenever any are rewritten or deleted, and `facts` whenever those behind them change.
MATCH (store:Store)
OPTIONAL MATCH (run:Run)
WITH store, run ORDER BY run.started DESC LIMIT 1
RETURN coalesce(run.state <> 'done' AND run.replays, false) AND EXISTS { (:Stale) } AS replaying,
       [store.version, store.horizon,
        COLLECT { MATCH (last:Run {replays: true}) RETURN last.id ORDER BY last.started DESC LIMIT 1 }] AS scores,
       COUNT { (mark:Stale) WHERE mark.since <= $slice } AS facts
