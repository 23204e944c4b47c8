// The alerts that have been raised since a time, latest slice first.
MATCH (alert:Alert) WHERE alert.raised > $since AND VISIBLE_RECORD(alert)
WITH alert ORDER BY alert.slice DESC, alert.kind, alert.value DESC, alert.id
WITH collect(alert.id) AS found
RETURN size(found) AS total, found[..$limit] AS first
