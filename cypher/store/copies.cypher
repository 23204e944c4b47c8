// One row for each server that holds the database.
SHOW DATABASES YIELD name WHERE name = $database
