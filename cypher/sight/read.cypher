// Whom someone sees who holds the operations with these $keys, or all if that is null: up to $most of the `visible`,
// and those who are `hidden` from everyone. With $restricted, restriction hides nobody.
RETURN COUNT { (:Operation) } AS operations,
       COLLECT { MATCH (suspect:Restricted) WHERE NOT $restricted RETURN suspect.id } AS hidden,
       COLLECT {
         CALL () {
           UNWIND $keys AS key
           MATCH (:Operation {key: key})<-[:PART_OF]-(suspect) RETURN suspect
           UNION
           UNWIND CASE WHEN $keys IS NULL THEN [] ELSE [[]] END AS nothing
           MATCH (suspect:Suspect {operations: nothing}) USING INDEX suspect:Suspect(operations) RETURN suspect
         }
         WITH suspect WHERE $restricted OR NOT suspect:Restricted
         RETURN suspect.id LIMIT $most
       } AS visible
