// Which alerts await a decision?
// $limit: integer = 50  How many to list
WITH COLLECT { MATCH (suspect:Restricted) RETURN suspect.id } AS restricted
MATCH (alert:Alert {status: 'open'}) WHERE none(id IN alert.members WHERE id IN restricted)
RETURN alert.slice AS slice, alert.id AS alert, alert.rule AS rule, alert.members AS members,
       alert.undermined AS undermined, alert.summary AS summary
ORDER BY slice DESC, alert LIMIT $limit
