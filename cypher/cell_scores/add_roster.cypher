// Assessments of cells, to be scored.
UNWIND range(0, size($cell) - 1) AS i
CREATE (:CellAssessment:Unscored {
  slice: $slice[i], cell: $cell[i], origin: $origin[i], profile: $profile[i], members: $members[i], bucket: $bucket[i]
})
