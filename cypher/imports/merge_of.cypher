// The merge by which an id came to stand for another suspect.
MATCH (kept:Suspect)-[:USES]->(held:Identifier {identifier: $id}) WHERE VISIBLE(kept.id)
UNWIND held.imports AS id
MATCH (import:Import {id: id, action: 'merge', state: 'done'})
RETURN import.id AS id
