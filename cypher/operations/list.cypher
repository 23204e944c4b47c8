// The operations with these $keys, or all if that is null, and how many suspects each has.
MATCH (operation:Operation) WHERE $keys IS NULL OR operation.key IN $keys
WITH operation, COUNT { (operation)<-[:PART_OF]-(suspect) WHERE VISIBLE(suspect.id) } AS suspects WHERE suspects > 0
RETURN operation.name AS name, suspects ORDER BY operation.key
