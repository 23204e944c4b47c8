// What happened to candidates in a run of slices.
MATCH (event:CellEvent) WHERE $first <= event.slice <= $last
RETURN event {.slice, .cell, .event, .members, .joined, .left, .others} AS event
ORDER BY event.slice
