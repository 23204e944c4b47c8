// Every spell of some suspects.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell) WHERE suspect.id IN $ids
RETURN collect(spell.suspect) AS id, collect(spell.opened.epochMillis) AS opened,
       collect([spell.closed.epochMillis]) AS closed, collect([spell.profile]) AS profile,
       collect([spell.prior]) AS prior
