// The first slice with evidence on these people that came after slice $slice or after import $last_import.
MATCH (suspect:Suspect)-[:DID|JUDGED]->(seen:Activity|Judgement)
WHERE suspect.id IN $ids AND (seen.slice > $slice OR seen.import > $last_import)
  AND CASE WHEN seen:Judgement THEN seen.ratio > 1 ELSE seen.amount > $means[seen.observable] END
RETURN min(seen.slice) AS slice
