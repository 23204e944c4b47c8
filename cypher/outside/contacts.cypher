// The kept contacts that have not expired: of some parties or, where $parties is null, of all.
CALL () {
  WITH 1 AS one WHERE $parties IS NULL
  MATCH (contact:OutsideContact) RETURN contact
  UNION ALL
  MATCH (contact:OutsideContact) WHERE contact.party IN $parties RETURN contact
}
WITH contact WHERE contact.expires > datetime() AND NOT contact.imports[0] IN $imports
RETURN collect(contact.at.epochMillis) AS time, collect(contact.suspect) AS suspect, collect(contact.party) AS party,
       collect(contact.outgoing) AS outgoing, collect(contact.channel) AS channel, collect(contact.amount) AS amount,
       collect(contact.expires.epochMillis) AS expires
