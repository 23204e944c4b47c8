// Deletes relationships that were just read.
UNWIND $element AS element
MATCH ()-[relationship]->() WHERE elementId(relationship) = element
DELETE relationship
