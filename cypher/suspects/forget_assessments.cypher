// Clears the way for a replay. The published threat is kept for the news, unless a replay that was cut short has kept it.
CALL () {
  MATCH (store:Store) WHERE $first <= store.slice <= $last
  UNWIND $ids AS id
  MATCH (suspect:Suspect {id: id}) WHERE suspect.replaced IS NULL
  WITH store, suspect ORDER BY id(suspect)
  SET suspect.replaced = COLLECT {
    MATCH (then:Assessment {slice: store.slice, suspect: suspect.id}) USING INDEX then:Assessment(slice, suspect)
    RETURN then.threat
  }
}
UNWIND range($first, $last) AS slice
UNWIND $ids AS id
MATCH (assessment:Assessment {slice: slice, suspect: id}) USING INDEX assessment:Assessment(slice, suspect)
DETACH DELETE assessment
