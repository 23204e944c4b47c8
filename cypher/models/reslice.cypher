// Gives observations the slices of a new calendar.
UNWIND range(0, size($element) - 1) AS i
MATCH (observation) WHERE elementId(observation) = $element[i]
SET observation.slice = $slice[i]
