// The suspects whom any of these names could mean; everyone where $names is null.
CALL () {
  WITH 1 AS one WHERE $names IS NULL
  MATCH (suspect:Suspect) RETURN suspect
  UNION
  MATCH (suspect:Suspect) WHERE suspect.id IN $names RETURN suspect
  UNION
  MATCH (suspect:Suspect)-[:USES]->(held:Identifier) WHERE held.identifier IN $names RETURN suspect
}
RETURN collect(suspect.id) AS ids
