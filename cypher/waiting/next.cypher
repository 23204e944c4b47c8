// The change that has waited longest. `kept` is what remains of it even if it erases everyone whom it names.
MATCH (change:Waiting {state: 'waiting'})
RETURN change.id AS id, change.arguments AS arguments, change.roles AS roles, change.operations AS operations,
       change.attempts AS attempts, change {.by, .asked, .use_case} AS kept
ORDER BY change.asked, change.id LIMIT 1
