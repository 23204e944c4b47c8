// A batch of the cells' assessments that still lack their scores.
MATCH (assessment:Unscored) WHERE assessment.bucket IN $buckets
RETURN collect(assessment.slice) AS slice, collect(assessment.cell) AS cell, collect(assessment.origin) AS origin,
       collect(assessment.profile) AS profile, collect(assessment.members) AS members
