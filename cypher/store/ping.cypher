// Answers as soon as the database is ready for queries.
RETURN 1 AS ready
