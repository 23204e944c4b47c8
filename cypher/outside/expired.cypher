// A batch of the kept contacts whose period has run out.
MATCH (contact:OutsideContact) WHERE contact.expires <= datetime()
RETURN contact {.*, element: elementId(contact), at: contact.at.epochMillis, expires: contact.expires.epochMillis} AS row
LIMIT 10000
