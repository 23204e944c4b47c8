// The earlier versions and the removals of some suspects' records of one kind.
MATCH (old:Superseded) WHERE old.person IN $people AND old.kind = $kind
RETURN collect(elementId(old)) AS element, collect(old.imports) AS imports, collect(old.removed) AS removed,
       collect(old.row) AS row
