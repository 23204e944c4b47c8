// Every relationship, with values as in nodes.cypher.
MATCH (start)-[link]->(end)
RETURN id(start) AS start, id(end) AS end, type(link) AS type, keys(link) AS keys,
       [key IN keys(link) | CASE
         WHEN link[key] IS :: ZONED DATETIME THEN {time: toString(link[key])}
         WHEN link[key] IS :: LIST<ZONED DATETIME> THEN {times: [one IN link[key] | toString(one)]}
         WHEN link[key] IS :: DATE THEN {date: toString(link[key])}
         ELSE link[key]
       END] AS values
