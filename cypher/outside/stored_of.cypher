// The kept contacts of some outside parties.
MATCH (contact:OutsideContact) WHERE contact.party IN $parties
RETURN contact {.*, element: elementId(contact), at: contact.at.epochMillis, expires: contact.expires.epochMillis} AS row
