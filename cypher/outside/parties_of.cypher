// The outside parties with whom a suspect has a kept contact.
MATCH (contact:Unlisted {suspect: $id}) WHERE VISIBLE($id) AND contact.at IS NOT NULL AND contact.party IS NOT NULL
RETURN collect(DISTINCT contact.party) AS parties
