// How many of a user's changes are in each state.
MATCH (change:Waiting {by: $by}) WHERE ALL_VISIBLE(change.members)
RETURN change.state AS state, count(*) AS changes
