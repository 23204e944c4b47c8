// Notes that outside contacts must be settled: those of $people, and in any case the list of parties.
MATCH (store:Store) WHERE store.outside_used OR size($people) = 0
SET store.outside_used = true, store.outside_due = coalesce(store.outside_due, []) + $people
