// Deletes a batch of the outside contacts and counts of some suspects.
MATCH (contact:Unlisted) WHERE contact.suspect IN $ids AND contact.at IS NOT NULL
WITH contact LIMIT 10000
DELETE contact
RETURN count(*) AS deleted
