// Gives a source another grade. A number is never used twice, since the trail refers to it.
MATCH (store:Store) SET store.regradings = coalesce(store.regradings, 0) + 1
CREATE (regrading:Regrading {
  number: store.regradings, source: $source, grade: $grade, reason: $reason, by: $by, at: datetime(),
  from: CASE WHEN $since IS NOT NULL THEN datetime({epochMillis: $since}) END
})
RETURN regrading.number AS number
