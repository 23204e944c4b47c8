// Who has been named in each of some declared cells.
UNWIND $ids AS id
MATCH (:Cell {id: id})<-[:NAMED_IN]-(suspect) WHERE NOT suspect:Restricted
WITH DISTINCT id, suspect.id AS member ORDER BY member
RETURN id, collect(member) AS members
