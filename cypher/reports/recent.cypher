// The reports of activities from slice $first on: everyone's, or all of one suspect's.
WITH COLLECT { MATCH (import:Import) WHERE import.state IN ['loading', 'undoing'] RETURN import.id } AS unfinished
CALL () {
  MATCH (report:Activity) WHERE $suspect IS NULL AND report.slice >= $first AND report.bucket IS NOT NULL RETURN report
  UNION ALL
  MATCH (:Suspect {id: $suspect})-[:DID]->(report:Activity) WHERE report.slice >= $first RETURN report
}
WITH report WHERE VISIBLE(report.suspect) AND NOT coalesce(report.import IN unfinished, false)
RETURN collect(report.slice) AS slice, collect(report.suspect) AS suspect, collect(report.observable) AS observable,
       collect(report.amount) AS amount, collect(report.at.epochMillis) AS time, collect([report.source]) AS source,
       collect([report.grade]) AS grade, collect([report.event]) AS event, collect(coalesce(report.number, 0)) AS number,
       collect([report.id]) AS reference
