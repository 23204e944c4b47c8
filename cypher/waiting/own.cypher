// A user's changes that wait, or have lately ended.
MATCH (change:Waiting {by: $by}) WHERE ALL_VISIBLE(change.members)
RETURN change.id AS id, change.use_case AS use_case, change.asked AS asked, change.state AS state,
       change.members AS members, change.arguments AS arguments, coalesce(change.text, '') AS note
ORDER BY asked DESC, id
