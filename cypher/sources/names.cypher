// The name of every source, and whether a suspect has it as their name or id.
MATCH (known:Source)
RETURN known.source AS name,
       EXISTS { (:Suspect {id: known.source}) } OR EXISTS { (:Suspect {name: known.source}) } AS listed
ORDER BY name DESC
