// A pair's contacts in a run of slices are found without reading the rest of either end's history.
CREATE INDEX contact_pair IF NOT EXISTS FOR (n:Contact) ON (n.a, n.b, n.slice);
