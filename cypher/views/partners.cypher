// Those with whom a suspect has had most contacts, whether or not the tie still lasts.
MATCH (:Suspect {id: $id})-[:SENT|TO]-(contact:Contact)
WITH CASE contact.a WHEN $id THEN contact.b ELSE contact.a END AS other, count(*) AS contacts
WHERE VISIBLE($id) AND VISIBLE(other)
RETURN other ORDER BY contacts DESC, other LIMIT $limit
