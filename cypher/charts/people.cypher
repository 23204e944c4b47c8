// Some suspects, or everyone where $ids is null, with their identifiers and their time on the list.
CALL () {
  WITH 1 AS one WHERE $ids IS NULL
  MATCH (suspect:Suspect) RETURN suspect
  UNION ALL
  MATCH (suspect:Suspect) WHERE suspect.id IN $ids RETURN suspect
}
WITH suspect WHERE VISIBLE(suspect.id)
CALL (suspect) {
  MATCH (suspect)-[:ENROLLED]->(spell)
  WITH spell ORDER BY spell.opened
  RETURN min(spell.opened.epochMillis) AS opened, last(collect(spell)).closed.epochMillis AS closed
}
RETURN suspect.id AS id, opened, closed,
       COLLECT { MATCH (suspect)-[:USES]->(held) RETURN DISTINCT held.identifier AS text ORDER BY text } AS identifiers
ORDER BY id
