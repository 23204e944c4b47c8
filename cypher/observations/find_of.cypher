// One suspect's observations, counted or withdrawn, latest first; or just the one with $number.
MATCH (:Suspect {id: $suspect})-[:SENT|TO|DID|JUDGED|ABOUT]-(o:Observation|Withdrawn)
WHERE ($number IS NULL OR o.number = $number)
  AND NOT EXISTS { (o)-[:SENT|TO|DID|JUDGED|ABOUT]-(end:Suspect) WHERE NOT VISIBLE(end.id) }
WITH o ORDER BY o.at DESC, o.number DESC LIMIT $limit
RETURN collect(elementId(o)) AS elements
