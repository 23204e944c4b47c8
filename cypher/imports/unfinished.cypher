// Imports that are under way or, for whoever holds the lease, dead.
MATCH (import:Import) WHERE import.state IN ['loading', 'undoing']
RETURN import.id AS id ORDER BY id DESC
