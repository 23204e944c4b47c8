// Gives an alert to someone, or to nobody, and adds that to its history.
MATCH (alert:Alert {id: $id})
SET alert.assignee = $assignee, alert.assigned = CASE WHEN $assignee IS NOT NULL THEN datetime() END
CREATE (:Note {
  kind: 'alert', subject: alert.id, event: CASE WHEN $assignee IS NULL THEN 'unassigned' ELSE 'assigned' END,
  assignee: $assignee, by: $by, at: datetime(), concerns: alert.members, mentions: [], members: alert.members
})
