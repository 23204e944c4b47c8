// Says which candidate each of these leads belongs to in their slice; null for none.
UNWIND range(0, size($suspect) - 1) AS i
MATCH (lead:Assessment {slice: $slice[i], suspect: $suspect[i]}) USING INDEX lead:Assessment(slice, suspect)
SET lead.cell = $cell[i]
