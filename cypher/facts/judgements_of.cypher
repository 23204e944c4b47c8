// Some suspects' judgements in a run of slices.
UNWIND $ids AS id
MATCH (:Suspect {id: id})-[:JUDGED]->(judgement:Judgement)
WITH judgement, judgement.slice AS slice
WHERE $first <= slice <= $last AND (size($hidden) = 0 OR NOT judgement.import IN $hidden)
RETURN collect(slice) AS slice, collect(judgement.suspect) AS suspect,
       collect(judgement.task) AS task, collect(judgement.ratio) AS ratio
