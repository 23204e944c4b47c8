// The reports of one event are found together, whatever their slices.
CREATE INDEX activity_event IF NOT EXISTS FOR (n:Activity) ON (n.suspect, n.event);
