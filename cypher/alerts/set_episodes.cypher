// Records where episodes have ended, and which alerts a correction has undermined. Their evidence stays frozen.
UNWIND $alerts AS change
MATCH (alert:Alert {id: change.id})
SET alert.ended = change.ended, alert.undermined = change.undermined
