// The imports with ids from $low to $high, latest first.
MATCH (import:Import) WHERE $low <= import.id <= $high
RETURN import {.*, at: import.at.epochMillis, earliest: import.earliest.epochMillis, latest: import.latest.epochMillis}
ORDER BY import.id DESC LIMIT $limit
