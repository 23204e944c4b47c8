// Writes the posteriors back together with the properties that seldom change, for the ties on which those have.
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[tie:TIE]->() WHERE id(tie) = $element[i]
SET tie += {
  alpha: $alpha[i], beta: $beta[i], mean: $mean[i], p_active: $p_active[i], slice: $slice,
  kind: $kind[i], discount: $discount[i], due: $due[i], carry: $carry[i]
}
