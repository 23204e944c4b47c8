// How has a suspect's threat moved, slice by slice?
// $suspect: text  The suspect's id
MATCH (store:Store), (suspect:Suspect {id: $suspect}) WHERE VISIBLE($suspect)
UNWIND range(store.horizon + 1, store.slice) AS slice
MATCH (then:Assessment {slice: slice, suspect: $suspect}) USING INDEX then:Assessment(slice, suspect)
RETURN slice, then.threat AS threat, then.state AS state,
       CASE WHEN NOT EXISTS { (its:CellEvent {cell: then.cell}) WHERE NOT ALL_VISIBLE(its.members) }
            THEN then.cell END AS candidate
ORDER BY slice
