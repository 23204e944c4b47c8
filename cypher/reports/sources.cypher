// Each source of activities, as it is spelt, with how much it has reported.
MATCH (report:Activity) WHERE report.source IS NOT NULL AND VISIBLE(report.suspect)
RETURN report.source AS source, count(*) AS reports, max(report.at).epochMillis AS latest,
       collect(DISTINCT report.grade) AS grades
