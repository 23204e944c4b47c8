// Those on the list whose latest spell is to be reviewed by $until.
MATCH (suspect:Suspect)-[:ENROLLED]->(spell:Spell)
WHERE VISIBLE(suspect.id)
  AND spell.review_by <= date($until) AND (spell.closed IS NULL OR spell.closed > datetime())
  AND NOT EXISTS { (suspect)-[:ENROLLED]->(later) WHERE later.opened > spell.opened }
RETURN collect(suspect.id) AS id, collect([suspect.name]) AS name, collect(spell.authority) AS authority,
       collect(toString(spell.review_by)) AS review_by
