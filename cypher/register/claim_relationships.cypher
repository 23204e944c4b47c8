// Records which imports brought relationships that were just read.
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[relationship]->() WHERE elementId(relationship) = $element[i]
SET relationship.imports = $imports[i]
