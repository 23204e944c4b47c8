// A job's steps, one a shard.
UNWIND range(0, $count - 1) AS index
MERGE (step:Step {run: $run, job: $job, index: index})
ON CREATE SET step.count = $count, step.state = 'waiting', step.attempt = 0, step.added = timestamp()
