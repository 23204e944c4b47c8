// Nothing about outside contacts is left to do.
MATCH (store:Store)
REMOVE store.outside_due
