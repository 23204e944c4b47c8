// Keeps the counts, so that a slice's records are counted once.
UNWIND $tallies AS counted
MERGE (tally:Tally {slice: counted.slice})
SET tally = counted
