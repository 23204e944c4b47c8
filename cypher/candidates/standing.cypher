// What a decision on a cell rests on: whom it has now, and what has been decided already.
MATCH (cell:Cell {id: $cell}) WHERE VISIBLE_CELL($cell)
RETURN cell.origin AS origin, cell.dismissed IS NOT NULL AS dismissed,
       COLLECT {
         MATCH (cell)<-[link:MEMBER_OF|NAMED_IN]-(member)
         WHERE VISIBLE(member.id) AND (cell.origin = 'declared') = (type(link) = 'NAMED_IN')
           AND (link.to IS NULL OR link.to.epochMillis > $begins)
         RETURN DISTINCT member.id AS id ORDER BY id
       } AS members
