// The withdrawn contacts that were once kept as outside contacts, and when their import's period ends.
MATCH (import:Import) WHERE import.kept_numbers IS NOT NULL
WITH collect(import) AS imports WHERE size(imports) > 0
MATCH (contact:Withdrawn {kind: 'contacts'})
UNWIND [each IN imports WHERE each.kept_numbers[0] <= contact.number <= each.kept_numbers[1]] AS import
RETURN collect(elementId(contact)) AS element, collect(import.kept_until.epochMillis) AS expires
