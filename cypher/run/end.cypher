// Records how a run ended.
MATCH (run:Run {id: $id, state: 'running'})
SET run.state = CASE WHEN $error IS NULL THEN 'done' ELSE 'failed' END, run.error = $error, run.ended = datetime()
