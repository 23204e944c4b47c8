// How many alerts have each status, but for those that name a restricted person.
WITH COLLECT { MATCH (suspect:Restricted) RETURN suspect.id } AS restricted
MATCH (alert:Alert) WHERE none(id IN alert.members WHERE id IN restricted)
RETURN alert.status AS status, count(*) AS alerts
