// Everything before the horizon has been deleted.
MATCH (store:Store)
SET store.swept = store.horizon
