// Ends a restriction.
MATCH (suspect:Suspect {id: $id})
REMOVE suspect:Restricted, suspect.restricted
