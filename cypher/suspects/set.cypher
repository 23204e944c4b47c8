// Writes the latest posteriors back to suspects of one profile.
UNWIND range(0, size($id) - 1) AS i
MATCH (suspect:Suspect {id: $id[i]})
// A shard of ties locks their ends as it commits, and this order deadlocks with it far less often.
WITH i, suspect ORDER BY id(suspect)
SET suspect += {
  slice: $slice, threat: $threat[i], previous_threat: $previous_threat[i], state: $state[i],
  probabilities: $probabilities[i], belief: $belief[i], alone: $alone[i]
}
WITH suspect WHERE suspect.version IS NULL OR suspect.version <> $version OR suspect.profile <> $profile
SET suspect += {version: $version, profile: $profile, states: $states}
