// The leads with most evidence of their own, in each of a run of slices.
UNWIND range($first, $last) AS slice
CALL (slice) {
  MATCH (lead:Lead {slice: slice}) USING INDEX lead:Lead(slice)
  RETURN lead ORDER BY lead.evidence DESC, lead.suspect LIMIT $limit
}
RETURN collect(slice) AS slice, collect(lead.suspect) AS suspect, collect(lead.evidence) AS evidence
