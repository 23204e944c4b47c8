// The bookkeeping of an empty store.
MERGE (store:Store {id: 1}) ON CREATE SET store.format = 0, store.slice = 0, store.horizon = 0;
MERGE (:Lease {id: 1});
UNWIND ['suspects', 'ties', 'cells'] AS job
UNWIND range(0, 255) AS bucket
MERGE (progress:Progress {job: job, bucket: bucket})
ON CREATE SET progress.slice = 0, progress.turn = 0, progress.rebuild = false;
MERGE (progress:Progress {job: 'casework', bucket: 0})
ON CREATE SET progress.slice = 0, progress.turn = 0, progress.rebuild = false;
