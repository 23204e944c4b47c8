// Records that someone has asked for an update. Asking twice for the same adds nothing to the queue.
MERGE (request:UpdateRequest {by: $by, until: coalesce($until, '')})
SET request.asked = timestamp()
RETURN request.by AS by, request.until AS until, request.asked AS asked LIMIT 1
