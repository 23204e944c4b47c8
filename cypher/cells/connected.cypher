// Candidates: each lead with the leads that it reaches over at most three active ties, if they are few enough.
MATCH (lead:Lead {slice: $slice})
MATCH (lead)-[link:LINK WHERE link.p_active >= $active]-{1,3}(other)
WITH lead, collect(DISTINCT other.suspect) AS others
CALL (lead, others) {
  UNWIND others + lead.suspect AS member
  WITH DISTINCT member ORDER BY member
  RETURN collect(member) AS members
}
WITH DISTINCT members WHERE size(members) <= $max_size
RETURN members
