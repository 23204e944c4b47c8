// Suspects by the starts of the $words of their name or id, which $query asks of Lucene. The whole name comes first,
// then whole words. Lucene's own score is not used, since it rests on everyone's names, hidden or not.
CALL db.index.fulltext.queryNodes('suspect_words', $query) YIELD node
WITH node WHERE VISIBLE(node.id)
WITH node, split(node.words, ' ') AS own
RETURN node.id AS id
ORDER BY own[..size($words) + 1] = $words + '|' DESC, size([word IN $words WHERE word IN own]) DESC, node.words, id
LIMIT $limit
