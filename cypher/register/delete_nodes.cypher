// Deletes nodes that were just read.
UNWIND $element AS element
MATCH (node) WHERE elementId(node) = element
DETACH DELETE node
