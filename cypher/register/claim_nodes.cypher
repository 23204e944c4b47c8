// Records which imports brought nodes that were just read.
UNWIND range(0, size($element) - 1) AS i
MATCH (node) WHERE elementId(node) = $element[i]
SET node.imports = $imports[i]
