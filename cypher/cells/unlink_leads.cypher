// Clears one slice's network of leads.
MATCH (:Lead {slice: $slice})-[link:LINK]->()
DELETE link
