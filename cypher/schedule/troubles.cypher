// The schedule's duties that failed when they were last tried.
MATCH (trouble:Trouble)
RETURN trouble.duty AS duty, trouble.failures AS failures, trouble.failed AS failed, trouble.cause AS cause
ORDER BY duty
