// The spells of a shard's suspects that reach past $begin (epoch milliseconds).
MATCH (spell:Spell) WHERE spell.bucket IN $buckets AND (spell.closed IS NULL OR spell.closed.epochMillis > $begin)
RETURN collect(spell.suspect) AS id, collect(spell.opened.epochMillis) AS opened,
       collect([spell.closed.epochMillis]) AS closed, collect([spell.profile]) AS profile,
       collect([spell.prior]) AS prior
