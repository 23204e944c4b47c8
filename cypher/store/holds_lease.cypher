// Whether the lease is still this holder's and, for a worker, whether its $attempt at a step is still the one that counts.
RETURN EXISTS { (:Lease {holder: $holder}) } AND ($attempt IS NULL OR EXISTS {
  (:Step {run: $attempt.run, job: $attempt.job, index: $attempt.index, attempt: $attempt.attempt, state: 'running'})
}) AS held
