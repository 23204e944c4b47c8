// The observations of one kind in some places, each a slice with a bucket, and those retracted from $begin to $end.
CALL () {
  UNWIND range(0, size($slice) - 1) AS i
  CALL (i) {
    WITH i WHERE $kind = 'contacts'
    MATCH (o:Contact {slice: $slice[i], bucket: $bucket[i]}) USING INDEX o:Contact(slice, bucket) RETURN o
    UNION ALL
    WITH i WHERE $kind = 'activities'
    MATCH (o:Activity {slice: $slice[i], bucket: $bucket[i]}) USING INDEX o:Activity(slice, bucket) RETURN o
    UNION ALL
    WITH i WHERE $kind = 'judgements'
    MATCH (o:Judgement {slice: $slice[i], bucket: $bucket[i]}) USING INDEX o:Judgement(slice, bucket) RETURN o
  }
  RETURN o
  UNION ALL
  MATCH (o:Withdrawn {kind: $kind, reason: 'retracted'})
  WHERE datetime({epochMillis: $begin}) <= o.at <= datetime({epochMillis: $end})
  RETURN o
}
RETURN collect(elementId(o)) AS elements
