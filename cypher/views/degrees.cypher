// How many ties each of some suspects has, not counting those with the restricted $people.
UNWIND $ids AS id
MATCH (suspect:Suspect {id: id})
RETURN id, CASE size($people) WHEN 0 THEN COUNT { (suspect)-[:TIE]-() }
           ELSE COUNT { (suspect)-[:TIE]-(other) WHERE NOT other:Restricted } END AS ties
