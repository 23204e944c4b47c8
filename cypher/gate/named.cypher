// The suspects whose id, name or identifier is among $texts: those whom a free-form query is about.
CALL () {
  MATCH (s:Suspect) WHERE s.id IN $texts RETURN s
  UNION
  MATCH (s:Suspect) WHERE s.name IN $texts RETURN s
}
RETURN collect(s.id) AS ids
