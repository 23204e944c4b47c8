// Who has the highest threat?
// $limit: integer = 20  How many to list
MATCH (suspect:Suspect) WHERE suspect.threat >= 0 AND NOT suspect:Restricted
RETURN suspect.id AS suspect, suspect.name AS name, suspect.threat AS threat, suspect.state AS state
ORDER BY suspect.threat DESC LIMIT $limit
