// Some suspects' beliefs at a slice that keeps them.
UNWIND $ids AS id
MATCH (assessment:Assessment {slice: $slice, suspect: id}) USING INDEX assessment:Assessment(slice, suspect)
RETURN collect(id) AS id, collect(assessment.belief) AS belief, collect(assessment.profile) AS profile,
       collect(assessment.version) AS version
