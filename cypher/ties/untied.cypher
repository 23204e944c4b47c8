// Pairs among some suspects who have no active tie, with the active partners that they share and how many each has.
CALL () {
  MATCH (end:Suspect)-[tie:TIE]-(between) WHERE end.id IN $ids AND tie.p_active >= $active AND VISIBLE(between.id)
  WITH between, collect(end.id) AS ends WHERE size(ends) >= 2
  WITH between, ends, COUNT { (between)-[tie:TIE]-(other) WHERE tie.p_active >= $active AND VISIBLE(other.id) } AS partners
  UNWIND ends AS a
  UNWIND ends AS b
  RETURN a, b, {id: between.id, partners: partners} AS shared
  UNION ALL
  MATCH (record:Coverage {status: 'outage'}) WHERE record.suspect IN $ids AND record.other IN $ids
  UNWIND [[record.suspect, record.other], [record.other, record.suspect]] AS pair
  RETURN pair[0] AS a, pair[1] AS b, null AS shared
}
WITH * WHERE a < b AND ($suspect IS NULL OR $suspect IN [a, b])
WITH a, b, collect(shared) AS shared
MATCH (one:Suspect {id: a}), (other:Suspect {id: b})
WHERE NOT EXISTS { (one)-[tie:TIE]->(other) WHERE tie.p_active >= $active OR tie.kind <> 'observed' }
RETURN a, b, shared
