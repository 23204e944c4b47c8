// Coverage of some streams that overlaps $begin to $end: for everyone and for $ids, or all of it where $ids is null.
MATCH (record:Coverage)
WHERE record.stream IN $streams AND ($ids IS NULL OR record.suspect IS NULL OR record.suspect IN $ids)
  AND (record.from IS NULL OR record.from.epochMillis < $end) AND (record.to IS NULL OR record.to.epochMillis > $begin)
RETURN collect(record.stream) AS stream, collect(record.status) AS status, collect([record.from.epochMillis]) AS from,
       collect([record.to.epochMillis]) AS to, collect([record.suspect]) AS suspect, collect([record.other]) AS other,
       collect([record.reason]) AS reason
