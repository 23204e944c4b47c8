// Records how a change ended.
MATCH (change:Waiting {id: $id})
SET change.state = $state, change.text = $text, change.ended = timestamp(),
    change.hides = CASE WHEN $faulty THEN change.hides END
