// Makes the suspects' assessments at a new horizon into opening priors.
UNWIND range(0, size($id) - 1) AS i
MATCH (assessment:Assessment {slice: $slice, suspect: $id[i]})
SET assessment.belief = $belief[i]
