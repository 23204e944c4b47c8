// The suspects of a slice, highest threat first.
// $slice: integer  The slice
// $skip: integer = 0  How many to pass over
// $limit: integer = 50  How many to list
MATCH (assessment:Assessment {slice: $slice}) WHERE assessment.threat >= 0
WITH assessment ORDER BY assessment.slice DESC, assessment.threat DESC
WHERE VISIBLE(assessment.suspect)
RETURN assessment.suspect AS id, assessment.threat AS threat, assessment.state AS state
SKIP $skip LIMIT $limit
