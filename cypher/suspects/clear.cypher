// Someone who is not in the population has no score.
UNWIND $ids AS id
MATCH (suspect:Suspect {id: id}) WHERE suspect.slice IS NOT NULL
REMOVE suspect.slice, suspect.threat, suspect.alone, suspect.previous_threat, suspect.state, suspect.states,
       suspect.probabilities, suspect.profile, suspect.version, suspect.belief
