// What is a shortest chain of active ties, of at most six, between two suspects?
// $from: text  One suspect's id
// $to: text  The other's
// $active: number = 0.5  The least p_active of a tie on the way
MATCH (a:Suspect {id: $from}), (b:Suspect {id: $to}) WHERE a <> b AND ALL_VISIBLE([$from, $to])
MATCH path = shortestPath((a)-[:TIE*..6]-(b))
WHERE all(tie IN relationships(path) WHERE tie.p_active >= $active)
  AND all(person IN nodes(path) WHERE VISIBLE(person.id))
UNWIND range(0, length(path) - 1) AS step
WITH step, nodes(path) AS people, relationships(path)[step] AS tie
RETURN step + 1 AS step, people[step].id AS from, people[step + 1].id AS to, tie.kind AS kind, tie.mean AS mean,
       tie.p_active AS p_active
