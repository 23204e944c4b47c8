// The suspects whose id, name or identifier is among $texts: those whom a free-form query is about.
CALL () {
  MATCH (suspect:Suspect) WHERE suspect.id IN $texts RETURN suspect
  UNION
  MATCH (suspect:Suspect) WHERE suspect.name IN $texts RETURN suspect
  UNION
  MATCH (suspect:Suspect)-[:USES]->(used:Identifier) WHERE used.identifier IN $texts RETURN suspect
}
RETURN collect(suspect.id) AS ids
