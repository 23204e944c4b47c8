// Takes up the change that has waited longest. The try is counted beforehand, in case it kills its process.
MATCH (change:Waiting {state: 'waiting'})
WITH change ORDER BY change.asked, change.id LIMIT 1
SET change.attempts = change.attempts + 1
RETURN change {.id, .use_case, .arguments, .by, .asked, .roles, .operations, .attempts} AS change
