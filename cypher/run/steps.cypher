// A run's steps. `silent` is how long a running one has gone without a heartbeat.
MATCH (step:Step {run: $run})
RETURN step.job AS job, step.index AS index, step.count AS count, step.state AS state, step.attempt AS attempt,
       step.error AS error, (timestamp() - step.beat) / 1000.0 AS silent, (step.beat - step.began) / 1000.0 AS seconds
ORDER BY step.added, job, index
