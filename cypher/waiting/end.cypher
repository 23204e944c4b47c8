// Records how a change ended. An erasure has deleted its own node by now, which comes back without the person.
MERGE (change:Waiting {id: $id}) ON CREATE SET change += $kept, change.members = []
SET change.state = $state, change.text = $text, change.ended = timestamp(),
    change.arguments = CASE $state WHEN 'refused' THEN change.arguments END,
    change.hides = CASE WHEN $faulty THEN change.hides END
