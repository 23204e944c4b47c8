// Clears each cell's assessments from its own slice on.
UNWIND range(0, size($cell) - 1) AS i
MATCH (assessment:CellAssessment {cell: $cell[i]}) USING INDEX assessment:CellAssessment(cell, slice)
WHERE assessment.slice >= $since[i]
DETACH DELETE assessment
