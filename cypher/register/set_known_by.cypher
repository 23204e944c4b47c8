// Sets what some suspects are looked up by. `named` spells each of their operations' keys.
UNWIND $people AS person
MATCH (suspect:Suspect {id: person.id})
WITH person, suspect, coalesce(suspect.operations, []) AS before
SET suspect.name = person.name, suspect.words = person.words, suspect.operations = person.operations
WITH person, suspect WHERE before <> person.operations
CALL (suspect) { MATCH (suspect)-[part:PART_OF]->() DELETE part }
UNWIND person.operations AS key
MERGE (operation:Operation {key: key}) ON CREATE SET operation.name = person.named[key]
CREATE (suspect)-[:PART_OF]->(operation)
