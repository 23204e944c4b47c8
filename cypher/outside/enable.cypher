// Allows outside contacts to be kept.
MERGE (policy:OutsidePolicy)
SET policy.authority = $authority, policy.seconds = $seconds, policy.by = $by, policy.at = datetime()
