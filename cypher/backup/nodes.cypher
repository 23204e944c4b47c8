// Every node. Times leave as text, since the driver would not keep the offset Z and the zone UTC apart.
MATCH (node)
RETURN id(node) AS id, labels(node) AS labels, keys(node) AS keys,
       [key IN keys(node) | CASE
         WHEN node[key] IS :: ZONED DATETIME THEN {time: toString(node[key])}
         WHEN node[key] IS :: LIST<ZONED DATETIME> THEN {times: [one IN node[key] | toString(one)]}
         WHEN node[key] IS :: DATE THEN {date: toString(node[key])}
         ELSE node[key]
       END] AS values
