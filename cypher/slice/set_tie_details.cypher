// Writes the properties that seldom change, for the ties on which they have.
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[tie:TIE]->() WHERE elementId(tie) = $element[i]
SET tie += {kind: $kind[i], discount: $discount[i], due: $due[i], carry: $carry[i]}
