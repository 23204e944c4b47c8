// On whom a cell was scored in each of a run of slices.
MATCH (assessment:CellAssessment {cell: $cell}) USING INDEX assessment:CellAssessment(cell, slice)
WHERE $first <= assessment.slice <= $last AND NOT assessment:Unscored
  AND ALL_VISIBLE(assessment.members) AND VISIBLE_CELL($cell)
RETURN collect(assessment.slice) AS slice, collect(assessment.cell) AS cell, collect(assessment.origin) AS origin,
       collect(assessment.profile) AS profile, collect(assessment.members) AS members
