// Stores a change that must wait for the lease, with what its author may do.
CREATE (:Waiting {
  id: $id, state: 'waiting', asked: timestamp(), attempts: 0, use_case: $use_case, arguments: $arguments,
  by: $by, roles: $roles, operations: $operations, members: $members, hides: $hides
})
