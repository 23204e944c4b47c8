// Gives cells' assessments their scores.
UNWIND $cells AS scored
MATCH (assessment:CellAssessment {cell: scored.cell, slice: scored.slice}) USING INDEX assessment:CellAssessment(cell, slice)
SET assessment += scored, assessment.version = $version
REMOVE assessment:Unscored
