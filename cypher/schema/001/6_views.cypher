// What the search needs.
CREATE FULLTEXT INDEX suspect_names IF NOT EXISTS FOR (n:Suspect) ON EACH [n.name, n.id]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'standard-folding'}};
