// Which alerts await a decision?
// $limit: integer = 50  How many to list
MATCH (alert:Alert {status: 'open'}) WHERE VISIBLE_RECORD(alert)
RETURN alert.slice AS slice, alert.id AS alert, alert.rule AS rule, alert.members AS members,
       alert.undermined AS undermined, alert.summary AS summary
ORDER BY slice DESC, alert LIMIT $limit
