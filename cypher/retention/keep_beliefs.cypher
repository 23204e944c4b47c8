// Makes the suspects' assessments at a new horizon into opening priors. A restricted person has none until now.
UNWIND range(0, size($id) - 1) AS i
MERGE (assessment:Assessment {slice: $slice, suspect: $id[i]})
SET assessment += {belief: $belief[i], threat: $threat[i], state: $state[i], profile: $profile[i], version: $version}
