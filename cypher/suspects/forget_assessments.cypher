// Clears the way for a replay.
UNWIND range($first, $last) AS slice
UNWIND $ids AS id
MATCH (assessment:Assessment {slice: slice, suspect: id})
DETACH DELETE assessment
