// Which people with evidence of their own have been in contact lately?
// It defines the candidates of a model with a [chance] table. Each row is a lead with their likeliest partners. Rows
// that overlap are joined, and the connected parts of them that are likeliest to be cells become the candidates.
// $slice: integer  The slice to search
MATCH (lead:Lead {slice: $slice}) USING INDEX lead:Lead(slice) WHERE EXISTS { (lead)-[:LINK]-() }
// The limit bounds the work in a crowd.
RETURN lead.suspect + COLLECT {
  MATCH (lead)-[link:LINK WHERE link.slices > 0]-(partner)
  RETURN partner.suspect ORDER BY partner.evidence * link.slices DESC, partner.suspect LIMIT 12
} AS members
