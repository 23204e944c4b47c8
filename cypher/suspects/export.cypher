// A shard's suspects' assessments in a run of slices.
MATCH (suspect:Suspect) WHERE suspect.bucket IN $buckets AND VISIBLE(suspect.id)
WITH collect(suspect.id) AS ids
UNWIND range($first, $last) AS slice
UNWIND ids AS id
MATCH (assessment:Assessment {slice: slice, suspect: id}) USING INDEX assessment:Assessment(slice, suspect)
RETURN collect(slice) AS slice, collect(id) AS id, collect(assessment.threat) AS threat,
       collect(assessment.state) AS state, collect(assessment.probabilities) AS probabilities,
       collect(assessment.profile) AS profile, collect(assessment.version) AS version,
       collect([assessment.alone]) AS alone
