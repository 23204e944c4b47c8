// Who has been named in each of some cells, and whether it was dismissed.
MATCH (cell:Cell) WHERE cell.id IN $ids AND VISIBLE_CELL(cell.id)
RETURN cell.id AS id, coalesce(cell.dismissed, false) AS dismissed,
       COLLECT {
         MATCH (cell)<-[:NAMED_IN]-(suspect) WHERE VISIBLE(suspect.id)
         RETURN DISTINCT suspect.id AS member ORDER BY member
       } AS named
