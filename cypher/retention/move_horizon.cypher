// From now on replays start after this slice.
MATCH (store:Store)
SET store.horizon = $horizon
