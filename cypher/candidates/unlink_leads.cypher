// Clears the links among some of a slice's leads.
MATCH (a:Lead {slice: $slice})-[link:LINK]->(b) WHERE a.suspect IN $ids AND b.suspect IN $ids
DELETE link
