// The merge by which an id came to stand for another suspect.
MATCH (held:Identifier {identifier: $id})
UNWIND held.imports AS id
MATCH (import:Import {id: id, action: 'merge', state: 'done'})
RETURN import.id AS id
