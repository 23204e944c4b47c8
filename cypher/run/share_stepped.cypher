// How much of the way to a run's new slices the suspects have come.
MATCH (run:Run {id: $run}), (progress:Progress {job: 'suspects'})
RETURN avg(CASE WHEN progress.slice > run.from THEN 1.0 * (progress.slice - run.from) / (run.target - run.from) ELSE 0 END)
       AS share
