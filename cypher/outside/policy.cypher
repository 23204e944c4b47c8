// Under what authority, and for how long, outside contacts may be kept. No row while they may not.
// Names nobody.
MATCH (policy:OutsidePolicy)
RETURN policy.authority AS authority, policy.seconds AS seconds, policy.by AS by, policy.at.epochMillis AS since
