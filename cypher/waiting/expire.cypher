// Forgets the changes that ended more than $days[state] days ago, unless one still hides somebody.
MATCH (change:Waiting) WHERE change.ended < timestamp() - $days[change.state] * 86400000 AND change.hides IS NULL
DELETE change
