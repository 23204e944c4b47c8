// Who brings strong evidence of their own, and is in no cell?
// $evidence: number = 500  The least own evidence
// $limit: integer = 20  How many to list
MATCH (store:Store)
MATCH (lead:Lead {slice: store.slice}) USING INDEX lead:Lead(slice) WHERE lead.evidence >= $evidence
MATCH (suspect:Suspect {id: lead.suspect}) WHERE VISIBLE(suspect.id) AND NOT (suspect)-[:MEMBER_OF]->()
RETURN suspect.id AS suspect, suspect.name AS name, lead.threat AS threat, lead.evidence AS evidence,
       lead.tasks AS tasks
ORDER BY evidence DESC, suspect LIMIT $limit
