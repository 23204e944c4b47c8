// Deletes some of what an interrupted restore left.
MATCH (node:!Restoring)
WITH node LIMIT 1000
CALL (node) {
  MATCH (node)-[link]-()
  WITH link LIMIT 1000
  DELETE link
}
CALL (node) {
  WITH node WHERE NOT EXISTS { (node)--() }
  DELETE node
}
RETURN count(*) AS found
