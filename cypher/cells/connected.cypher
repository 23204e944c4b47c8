// Which people with evidence of their own are connected by active ties?
// It defines the candidates of a model without a [chance] table. It is run for each slice, and returns lists of `members`.
// $slice: integer  The slice to search
// $active: number = 0.5  The least p_active of an active tie
// $firm: number = 500  The own evidence of someone whom one active tie can bring in
// $pair: number = 5000  The own evidence that each needs in a group of only two
MATCH (seed:Lead {slice: $slice}) USING INDEX seed:Lead(slice)
WHERE seed.evidence >= $firm AND EXISTS { (seed)-[:LINK]-() }

// The firm leads that the seed reaches through one another. The limit bounds the work in a crowd.
CALL (seed) {
  MATCH (seed)-[link:LINK WHERE link.p_active >= $active AND link.evidence >= $firm]-{0,5}(reached)
  RETURN DISTINCT reached LIMIT 40
}
WITH seed, collect(reached) AS reached

// A crowd is handed on as each seed's own circle, and cut down to size afterwards.
WITH size(reached) = 40 AS crowded, CASE size(reached)
  WHEN 40 THEN seed + [(seed)-[link:LINK WHERE link.p_active >= $active AND link.evidence >= $firm]-(other) | other]
  ELSE reached
END AS core
WHERE size(core) >= 2

// A weaker lead belongs only with active ties to two of the core.
CALL (core, crowded) {
  UNWIND CASE WHEN crowded THEN [] ELSE core END AS member
  MATCH (member)-[link:LINK WHERE link.p_active >= $active]-(other WHERE other.evidence < $firm)
  WITH other, count(*) AS ties WHERE ties >= 2
  RETURN collect(other) AS weaker
}
WITH core + weaker AS leads
WHERE size(leads) > 2 OR all(lead IN leads WHERE lead.evidence >= $pair)
RETURN DISTINCT COLLECT { UNWIND leads AS lead RETURN lead.suspect ORDER BY lead.suspect } AS members
