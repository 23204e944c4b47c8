// The suspects of an operation, by id.
MATCH (:Operation {key: $key})<-[:PART_OF]-(suspect) WHERE VISIBLE(suspect.id)
RETURN suspect.id AS id ORDER BY id SKIP $skip LIMIT $limit
