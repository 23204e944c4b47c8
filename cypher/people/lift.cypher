// Ends a restriction. Retention had passed their records by, so it is due again.
MATCH (suspect:Suspect {id: $id}), (store:Store)
REMOVE suspect:Restricted, suspect.restricted, store.swept
