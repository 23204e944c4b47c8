// Indexes of the contacts with people who are not on the list.
CREATE INDEX unlisted_place IF NOT EXISTS FOR (n:Unlisted) ON (n.suspect, n.at);
CREATE INDEX outside_party IF NOT EXISTS FOR (n:OutsideContact) ON (n.party);
CREATE INDEX outside_expiry IF NOT EXISTS FOR (n:OutsideContact) ON (n.expires);
