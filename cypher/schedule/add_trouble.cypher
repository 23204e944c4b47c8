// Counts a failure of one of the schedule's duties.
MERGE (trouble:Trouble {duty: $duty})
SET trouble.failures = coalesce(trouble.failures, 0) + 1, trouble.failed = timestamp(), trouble.cause = $cause
RETURN trouble.failures AS failures
