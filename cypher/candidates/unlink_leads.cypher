// Clears the links among some of a slice's leads, or among all where $ids is null.
MATCH (a:Lead {slice: $slice})-[link:LINK]->(b) USING INDEX a:Lead(slice)
WHERE $ids IS NULL OR (a.suspect IN $ids AND b.suspect IN $ids)
DELETE link
