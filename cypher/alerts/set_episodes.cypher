// Records where episodes have ended, and which alerts a correction has undermined. Their evidence stays frozen.
UNWIND $alerts AS change
MATCH (alert:Alert {id: change.id})
CALL (alert, change) {
  WITH alert WHERE (alert.undermined IS NULL) <> (change.undermined IS NULL)
  CREATE (:Note {
    kind: 'alert', subject: alert.id, event: CASE WHEN change.undermined IS NULL THEN 'upheld' ELSE 'undermined' END,
    text: change.undermined, at: datetime(), concerns: alert.members, mentions: [], members: alert.members
  })
}
SET alert.ended = change.ended, alert.undermined = change.undermined
