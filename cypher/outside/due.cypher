// Whose outside contacts must be settled (null if nothing awaits it), and whether any has expired.
MATCH (store:Store)
RETURN CASE WHEN store.outside_due IS NOT NULL THEN COLLECT { UNWIND store.outside_due AS id RETURN DISTINCT id } END AS people,
       EXISTS { (contact:OutsideContact) WHERE contact.expires <= datetime() } AS expired
