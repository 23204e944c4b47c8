// The imports with ids from $low to $high, latest first.
MATCH (import:Import) WHERE $low <= import.id <= $high AND VISIBLE_IMPORT(import)
RETURN import {.*, at: import.at.epochMillis, earliest: import.earliest.epochMillis, latest: import.latest.epochMillis}
ORDER BY import.id DESC LIMIT $limit
