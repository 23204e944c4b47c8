// What operations and the search need. The words are split and folded before they are stored.
CREATE CONSTRAINT operation_key IF NOT EXISTS FOR (n:Operation) REQUIRE n.key IS UNIQUE;
CREATE INDEX suspect_operations IF NOT EXISTS FOR (n:Suspect) ON (n.operations);
DROP INDEX suspect_names IF EXISTS;
CREATE FULLTEXT INDEX suspect_words IF NOT EXISTS FOR (n:Suspect) ON EACH [n.words]
OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace'}};
