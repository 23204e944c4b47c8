// The pairs of one gathering or group message are found together.
CREATE INDEX contact_event IF NOT EXISTS FOR (n:Contact) ON (n.event);
CREATE INDEX withdrawn_event IF NOT EXISTS FOR (n:Withdrawn) ON (n.event);
