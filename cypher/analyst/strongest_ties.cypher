// Which ties of the most threatening suspects are strongest?
// $among: integer = 500  How many suspects to start from, highest threat first
// $limit: integer = 20  How many to list
MATCH (store:Store)
CALL (store) {
  MATCH (now:Assessment {slice: store.slice}) USING INDEX now:Assessment(slice, threat) WHERE now.threat >= 0
    AND VISIBLE(now.suspect)
  RETURN now ORDER BY now.slice DESC, now.threat DESC LIMIT $among
}
MATCH (:Suspect {id: now.suspect})-[tie:TIE]-()
WITH DISTINCT tie
WITH tie, startNode(tie) AS a, endNode(tie) AS b WHERE ALL_VISIBLE([a.id, b.id])
RETURN a.id AS a, b.id AS b, tie.kind AS kind, tie.mean AS mean, tie.p_active AS p_active
ORDER BY mean DESC, a, b LIMIT $limit
