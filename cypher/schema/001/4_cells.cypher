// Constraints and indexes of candidates, alerts and the shipped queries.
CREATE CONSTRAINT alert_id IF NOT EXISTS FOR (n:Alert) REQUIRE n.id IS UNIQUE;
CREATE INDEX alert_status IF NOT EXISTS FOR (n:Alert) ON (n.status);
CREATE INDEX alert_ended IF NOT EXISTS FOR (n:Alert) ON (n.ended);
CREATE INDEX assessment_threat IF NOT EXISTS FOR (n:Assessment) ON (n.slice, n.threat);
CREATE INDEX cell_event_slice IF NOT EXISTS FOR (n:CellEvent) ON (n.slice);
CREATE INDEX cell_event_cell IF NOT EXISTS FOR (n:CellEvent) ON (n.cell);
CREATE INDEX tally_slice IF NOT EXISTS FOR (n:Tally) ON (n.slice);
