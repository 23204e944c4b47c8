// A request has been met, unless it was made again meanwhile.
MATCH (request:UpdateRequest {by: $by, until: $until, asked: $asked})
DELETE request
