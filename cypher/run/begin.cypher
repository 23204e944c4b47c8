// Records a run. Any other that is still open has died, since this one holds the lease. Old runs are forgotten.
CALL () {
  MATCH (run:Run {state: 'running'})
  SET run.state = 'failed', run.ended = datetime(), run.error = 'It died, and a later run took over.'
}
CALL () {
  MATCH (run:Run) WITH run ORDER BY run.started DESC SKIP $keep
  CALL (run) { MATCH (step:Step {run: run.id}) DELETE step }
  DELETE run
}
CREATE (:Run {
  id: $id, state: 'running', started: datetime(), by: $by, holder: $holder, from: $published, target: $target,
  replays: EXISTS { (mark:Stale) WHERE mark.since <= $published }
})
