// Whom someone sees who holds the operations with these $keys, or all if that is null: up to $most of the `visible`,
// and those who are `hidden` from everyone. With $restricted, restriction hides nobody.
// With $orders, those who are `leaving` are hidden too: their erasure or restriction is waiting.
WITH COLLECT { MATCH (change:Waiting) WHERE change.hides IS NOT NULL AND $orders RETURN change.hides } AS leaving
RETURN COUNT { (:Operation) } AS operations, leaving,
       leaving + COLLECT { MATCH (suspect:Restricted) WHERE NOT $restricted RETURN suspect.id } AS hidden,
       COLLECT {
         CALL () {
           UNWIND $keys AS key
           MATCH (:Operation {key: key})<-[:PART_OF]-(suspect) RETURN suspect
           UNION
           UNWIND CASE WHEN $keys IS NULL THEN [] ELSE [[]] END AS nothing
           MATCH (suspect:Suspect {operations: nothing}) USING INDEX suspect:Suspect(operations) RETURN suspect
         }
         WITH suspect WHERE ($restricted OR NOT suspect:Restricted) AND NOT suspect.id IN leaving
         RETURN suspect.id LIMIT $most
       } AS visible
