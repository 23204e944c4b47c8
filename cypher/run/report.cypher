// A heartbeat, an outcome, or a step put back to wait. Word of an attempt that has been given up is ignored.
MATCH (step:Step {run: $run, job: $job, index: $index})
SET step.job = $job
WITH step WHERE step.attempt = $attempt AND step.state IN $was
SET step.state = $state, step.beat = timestamp(), step.error = $error
