// Ties that have ended. Their history can still be replayed from the facts.
UNWIND range(0, size($a) - 1) AS i
MATCH (:Suspect {id: $a[i]})-[tie:TIE]->(:Suspect {id: $b[i]})
DELETE tie
