// An operation exists while someone is in it.
MATCH (operation:Operation) WHERE NOT (operation)<-[:PART_OF]-()
DELETE operation
