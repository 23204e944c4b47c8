// How many records each stream brought in each of some slices.
UNWIND $slices AS slice
WITH slice, COLLECT {
  MATCH (contact:Contact {slice: slice}) USING INDEX contact:Contact(slice, bucket) WHERE contact.bucket >= 0
  WITH contact.channel AS stream, count(*) AS records
  RETURN [stream, records]
} + COLLECT {
  MATCH (activity:Activity {slice: slice}) USING INDEX activity:Activity(slice, bucket) WHERE activity.bucket >= 0
  WITH activity.observable AS stream, count(*) AS records
  RETURN [stream, records]
} AS found
RETURN slice, [one IN found | one[0]] AS streams, [one IN found | one[1]] AS counts
