// Notes that were written before the horizon, but for a restricted person's. Those on an alert go when it does.
// Deletes a batch or, if $dry, counts them all.
MATCH (node:Note)
WHERE NOT EXISTS { (held:Restricted) WHERE held.id IN node.members } AND CASE node.kind
  WHEN 'alert' THEN NOT EXISTS {
    (alert:Alert {id: node.subject}) WHERE alert.ended >= $horizon OR alert.status = 'open'
  }
  ELSE node.at.epochMillis < $ends
END
WITH node LIMIT CASE WHEN $dry THEN 9223372036854775807 ELSE 10000 END
CALL (node) { WITH node WHERE NOT $dry DETACH DELETE node }
RETURN count(*) AS deleted
