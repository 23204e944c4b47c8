// Each stream's records as they were last counted, from a slice on.
MATCH (tally:Tally) WHERE tally.slice >= $first
RETURN tally.slice AS slice, tally.streams AS streams, tally.counts AS counts
