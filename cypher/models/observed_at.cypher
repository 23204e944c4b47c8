// The times and slices of one bucket's observations, withdrawn ones too.
MATCH (suspect:Suspect {bucket: $bucket})-[:SENT|DID|JUDGED]->(observation)
RETURN collect(elementId(observation)) AS element, collect(observation.at.epochMillis) AS at
