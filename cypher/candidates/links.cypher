// A slice's network of leads.
MATCH (a:Lead {slice: $slice})-[link:LINK]->(b) USING INDEX a:Lead(slice)
RETURN collect(a.suspect) AS a, collect(b.suspect) AS b, collect(link.p_active) AS p_active, collect(link.mean) AS mean
