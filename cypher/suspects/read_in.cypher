// A shard's suspects, each with the belief of its latest slice if it was then in the population.
MATCH (suspect:Suspect) WHERE suspect.bucket IN $buckets
RETURN collect(suspect.id) AS id, collect([suspect.belief]) AS belief
