// What notes and the news are looked up by.
CREATE INDEX note_id IF NOT EXISTS FOR (n:Note) ON (n.id);
CREATE INDEX note_subject IF NOT EXISTS FOR (n:Note) ON (n.subject);
CREATE INDEX note_at IF NOT EXISTS FOR (n:Note) ON (n.at);
CREATE INDEX alert_raised IF NOT EXISTS FOR (n:Alert) ON (n.raised);
CREATE INDEX revision_at IF NOT EXISTS FOR (n:Revision) ON (n.at);
CREATE INDEX revision_suspect IF NOT EXISTS FOR (n:Revision) ON (n.suspect);
