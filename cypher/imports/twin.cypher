// A finished import of the very same rows.
MATCH (import:Import {digest: $digest}) WHERE import.state = 'done'
RETURN import.id AS id ORDER BY id LIMIT 1
