// Which ties of the most threatening suspects are strongest?
// $among: integer = 500  How many suspects to start from, highest threat first
// $limit: integer = 20  How many to list
MATCH (suspect:Suspect) WHERE suspect.threat >= 0
WITH suspect ORDER BY suspect.threat DESC LIMIT $among
MATCH (suspect)-[tie:TIE]-()
WITH DISTINCT tie
WITH tie, startNode(tie) AS a, endNode(tie) AS b WHERE NOT (a:Restricted OR b:Restricted)
RETURN a.id AS a, b.id AS b, tie.kind AS kind, tie.mean AS mean, tie.p_active AS p_active
ORDER BY mean DESC, a, b LIMIT $limit
