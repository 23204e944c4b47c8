// The outside contacts and counts of some suspects, from $begin to $end. Null means no limit.
// Those that the import $without vouches for are left out.
UNWIND $people AS id
MATCH (contact:Unlisted {suspect: id})
WHERE datetime({epochMillis: coalesce($begin, -9999999999999)}) <= contact.at <= datetime({epochMillis: coalesce($end, 99999999999999)})
  AND NOT coalesce($without IN contact.imports, false)
RETURN contact {.*, element: elementId(contact), at: contact.at.epochMillis, expires: contact.expires.epochMillis} AS row
