// Writes the posteriors back.
UNWIND range(0, size($element) - 1) AS i
MATCH ()-[tie:TIE]->() WHERE id(tie) = $element[i]
SET tie.alpha = $alpha[i], tie.beta = $beta[i], tie.mean = $mean[i], tie.p_active = $p_active[i], tie.slice = $slice
