// One observation of a suspect, counted or withdrawn, by its number.
MATCH (:Suspect {id: $suspect})-[:SENT|TO|DID|JUDGED|ABOUT]-(o:Observation|Withdrawn)
WHERE o.number = $number
  AND NOT EXISTS { (o)-[:SENT|TO|DID|JUDGED|ABOUT]-(end:Suspect) WHERE NOT VISIBLE(end.id) }
RETURN collect(DISTINCT elementId(o)) AS elements
