// Who joins between $begin and $end, whose spell closes between $before and $end, and who has coverage of a channel
// that begins or ends between $begin and $end. `everyone` says that such a record is for all.
WITH datetime({epochMillis: $before}) AS before, datetime({epochMillis: $begin}) AS begin,
     datetime({epochMillis: $end}) AS end
WITH *, COLLECT {
  MATCH (record:Coverage)
  WHERE record.stream IN $channels AND (begin <= record.from < end OR begin <= record.to < end)
  RETURN DISTINCT [record.suspect]
} AS covered
RETURN COLLECT { MATCH (spell:Spell) WHERE begin <= spell.opened < end RETURN spell.suspect } AS joining,
       COLLECT { MATCH (spell:Spell) WHERE before < spell.closed < end RETURN spell.suspect } AS leaving,
       [boxed IN covered WHERE boxed[0] IS NOT NULL | boxed[0]] AS covered,
       any(boxed IN covered WHERE boxed[0] IS NULL) AS everyone
