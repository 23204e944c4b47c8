// How many observations come before a moment, in epoch milliseconds.
MATCH (observation:Observation) WHERE observation.at.epochMillis < $start
RETURN count(*) AS observations
