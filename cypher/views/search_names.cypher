// Suspects by the words of their name or id. $words is a Lucene query made of letters and digits.
CALL db.index.fulltext.queryNodes('suspect_names', $words, {limit: $limit}) YIELD node
RETURN node.id AS id
