// Every outside party of whom a contact is kept.
MATCH (contact:OutsideContact) WHERE contact.party IS NOT NULL
RETURN collect(DISTINCT contact.party) AS parties
