// The decision that stands on an alert begins its history.
MATCH (alert:Alert) WHERE alert.decided IS NOT NULL AND NOT EXISTS { (:Note {kind: 'alert', subject: alert.id}) }
CREATE (:Note {
  kind: 'alert', subject: alert.id, event: alert.status, text: alert.reason, by: alert.by, at: alert.decided,
  concerns: alert.members, mentions: [], members: alert.members
});
