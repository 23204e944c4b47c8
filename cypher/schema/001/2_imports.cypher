// Constraints and indexes of imports, identifiers and what corrections set aside.
CREATE CONSTRAINT import_id IF NOT EXISTS FOR (n:Import) REQUIRE n.id IS UNIQUE;
CREATE INDEX import_state IF NOT EXISTS FOR (n:Import) ON (n.state);
CREATE INDEX import_digest IF NOT EXISTS FOR (n:Import) ON (n.digest);
CREATE INDEX identifier_text IF NOT EXISTS FOR (n:Identifier) ON (n.identifier);
CREATE INDEX superseded_person IF NOT EXISTS FOR (n:Superseded) ON (n.person);
CREATE INDEX withdrawn_at IF NOT EXISTS FOR (n:Withdrawn) ON (n.at);
