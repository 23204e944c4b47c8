// Not unique, since an erasure can blank two names alike.
CREATE INDEX source_name IF NOT EXISTS FOR (n:Source) ON (n.source);
