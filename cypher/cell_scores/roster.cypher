// Which cells stand assessed from a slice on, and on whom.
MATCH (assessment:CellAssessment) WHERE assessment.slice >= $first
RETURN collect(assessment.slice) AS slice, collect(assessment.cell) AS cell, collect(assessment.origin) AS origin,
       collect(assessment.profile) AS profile, collect(assessment.members) AS members
