// Every observation now carries the current calendar's slice.
MATCH (store:Store)
SET store.reslice = false
