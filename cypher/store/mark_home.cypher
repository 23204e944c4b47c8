// Records the mark of the installation's home, unless it has one.
MATCH (store:Store)
SET store.home = coalesce(store.home, $mark)
RETURN store.home AS mark
