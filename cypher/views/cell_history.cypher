// Some cells' assessments in a run of slices: of each, the latest $most.
UNWIND $ids AS id
WITH id WHERE VISIBLE_CELL(id)
CALL (id) {
  MATCH (cell:CellAssessment {cell: id}) USING INDEX cell:CellAssessment(cell, slice)
  WHERE $first <= cell.slice <= $last
  WITH cell ORDER BY cell.slice DESC
  WHERE NOT cell:Unscored AND ALL_VISIBLE(cell.members)
  RETURN cell LIMIT $most
}
RETURN cell {.cell, .slice, .origin, .members, .profile, .version, .connected,
             .m1, .m2, .m3, .m4, .m5, .phi0, .phi1, .phi2, .phi3, .phi4, .chance, .belonging} AS assessment
ORDER BY cell.slice
