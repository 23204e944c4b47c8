// Takes an import off a batch of outside contacts, and deletes those that no other import brought.
MATCH (contact:Unlisted) WHERE $id IN contact.imports
WITH contact, contact.suspect AS suspect LIMIT $limit
SET contact.imports = [each IN contact.imports WHERE each <> $id]
WITH contact, suspect
CALL (contact) { WITH contact WHERE size(contact.imports) = 0 DELETE contact }
WITH collect(DISTINCT suspect) AS people
CALL (people) {
  MATCH (store:Store) WHERE size(people) > 0
  SET store.outside_due = coalesce(store.outside_due, [])
}
RETURN people
