// Adds outside contacts: kept ones, which have a party, and counts.
UNWIND $rows AS row
CREATE (contact:Unlisted)
SET contact = row, contact.at = datetime({epochMillis: row.at})
WITH contact, row WHERE row.party IS NOT NULL
SET contact:OutsideContact, contact.expires = datetime({epochMillis: row.expires})
