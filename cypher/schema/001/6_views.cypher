// What the search needs.
CREATE FULLTEXT INDEX suspect_names IF NOT EXISTS FOR (n:Suspect) ON EACH [n.name, n.id]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'standard-folding'}};
// The trail must say whom a free-form query names.
CREATE INDEX suspect_name IF NOT EXISTS FOR (n:Suspect) ON (n.name);
