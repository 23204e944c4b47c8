// How many alerts have each status.
MATCH (alert:Alert) WHERE VISIBLE_RECORD(alert)
RETURN alert.status AS status, count(*) AS alerts
