// A cell's measures and indicators in one slice, if it has any.
MATCH (c:CellAssessment {cell: $cell, slice: $slice}) USING INDEX c:CellAssessment(cell, slice) WHERE NOT c:Unscored
  AND ALL_VISIBLE(c.members)
RETURN c {.m1, .m2, .m3, .m4, .m5, .phi0, .phi1, .phi2, .phi3, .phi4} AS scores
