// Every spell of some suspects. Dates are days from 1970.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell:Spell) WHERE suspect.id IN $people
RETURN collect(elementId(spell)) AS element, collect(coalesce(spell.imports, [0])) AS imports,
       collect(suspect.id) AS id, collect(spell.opened.epochMillis) AS opened,
       collect([spell.closed.epochMillis]) AS closed, collect([spell.authority]) AS authority,
       collect([spell.name]) AS name, collect([spell.profile]) AS profile, collect([spell.prior]) AS prior,
       collect([spell.operations]) AS operations,
       collect([duration.inDays(date('1970-01-01'), spell.review_by).days]) AS review_by
