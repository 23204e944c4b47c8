// How have a cell's members and measures moved, slice by slice?
// $cell: text  The cell's id
MATCH (store:Store), (then:CellAssessment {cell: $cell})
WHERE then.slice <= store.slice AND VISIBLE_CELL($cell) AND ALL_VISIBLE(then.members)
RETURN then.slice AS slice, then.origin AS origin, then.members AS members, then.phi1 AS phi1,
       then.m1 AS m1, then.m2 AS m2, then.m3 AS m3, then.m4 AS m4, then.m5 AS m5, then.chance AS chance
ORDER BY slice
