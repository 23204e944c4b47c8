// One import, whomever it names.
MATCH (import:Import {id: $id})
RETURN import {.*, at: import.at.epochMillis, earliest: import.earliest.epochMillis, latest: import.latest.epochMillis}
