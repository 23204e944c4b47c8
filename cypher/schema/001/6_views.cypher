// What the pages' ranked lists and search need.
CREATE INDEX assessment_threat IF NOT EXISTS FOR (n:Assessment) ON (n.slice, n.threat);
CREATE FULLTEXT INDEX suspect_names IF NOT EXISTS FOR (n:Suspect) ON EACH [n.name, n.id]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'standard-folding'}};
