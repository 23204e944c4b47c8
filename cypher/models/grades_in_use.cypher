// Every grade that a report of an activity has, even one that does not count today, or that a source was given.
CALL () {
  MATCH (report:Activity) RETURN report.grade AS grade
  UNION
  MATCH (report:Withdrawn {kind: 'activities'}) RETURN report.grade AS grade
  UNION
  MATCH (regrading:Regrading) RETURN regrading.grade AS grade
}
RETURN collect(grade) AS grades
