// Replaces the silences that reach slice $since.
CALL () { MATCH (silence:Silence) WHERE silence.last >= $since DELETE silence }
UNWIND $silences AS found
CREATE (silence:Silence) SET silence = found
