// One slice's assessments of suspects of one profile. A checkpoint comes with $belief.
UNWIND range(0, size($id) - 1) AS i
CREATE (assessment:Assessment {
  slice: $slice, suspect: $id[i], threat: $threat[i], state: $state[i], probabilities: $probabilities[i],
  profile: $profile, version: $version, belief: $belief[i], alone: $alone[i]
})
WITH assessment, $lead[i] AS lead WHERE lead IS NOT NULL
SET assessment:Lead, assessment += lead
