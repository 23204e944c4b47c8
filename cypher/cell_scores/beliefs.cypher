// Each declared cell's filter at the slice from which it goes on.
UNWIND range(0, size($cell) - 1) AS i
MATCH (assessment:CellAssessment {cell: $cell[i], slice: $slice[i]}) USING INDEX assessment:CellAssessment(cell, slice)
WHERE assessment.belief IS NOT NULL
RETURN collect(assessment.cell) AS cell, collect(assessment.slice) AS slice, collect(assessment.belief) AS belief,
       collect(assessment.profile) AS profile, collect(assessment.version) AS version
