// One suspect's assessments in a run of slices.
UNWIND range($first, $last) AS slice
MATCH (assessment:Assessment {slice: slice, suspect: $id}) USING INDEX assessment:Assessment(slice, suspect)
WHERE VISIBLE($id)
RETURN slice, assessment.threat AS threat, assessment.probabilities AS probabilities, assessment.profile AS profile,
       assessment.version AS version
ORDER BY slice
