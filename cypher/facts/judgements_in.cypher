// A shard's judgements in a run of slices.
UNWIND range($first, $last) AS slice
UNWIND $buckets AS bucket
MATCH (judgement:Judgement {slice: slice, bucket: bucket}) USING INDEX judgement:Judgement(slice, bucket)
WHERE size($hidden) = 0 OR NOT judgement.import IN $hidden
RETURN collect(slice) AS slice, collect(judgement.suspect) AS suspect,
       collect(judgement.task) AS task, collect(judgement.ratio) AS ratio
