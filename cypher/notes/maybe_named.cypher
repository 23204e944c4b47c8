// The suspects whom a text may name. It is given as its $tokens, its folded $words, in $lower case and as its $digits.
MATCH (suspect:Suspect)
WHERE (
  suspect.id IN $tokens
  OR any(part IN [split(suspect.words, '|')[0], split(suspect.words, '|')[1]]
         WHERE trim(part) <> '' AND all(word IN split(trim(part), ' ') WHERE word IN $words))
  OR EXISTS {
    (suspect)-[:USES]->(used)
    WHERE $lower CONTAINS toLower(used.identifier) OR $digits CONTAINS right(used.identifier, 8)
  }
) AND VISIBLE(suspect.id)
RETURN collect(suspect.id) AS ids
