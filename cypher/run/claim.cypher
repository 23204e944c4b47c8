// A worker takes a step, unless another has, or the run is over. The first SET locks it before it is read.
MATCH (run:Run {id: $run, state: 'running'}), (step:Step {run: $run, job: $job, index: $index})
SET step.job = $job
WITH run, step WHERE step.state = 'waiting'
SET step.state = 'running', step.attempt = step.attempt + 1, step.began = timestamp(), step.beat = timestamp()
RETURN run.holder AS holder, run.target AS target, step.count AS count, step.attempt AS attempt
