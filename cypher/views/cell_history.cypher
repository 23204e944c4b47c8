// Some cells' assessments in a run of slices.
UNWIND $ids AS id
WITH id WHERE VISIBLE_CELL(id)
MATCH (cell:CellAssessment {cell: id}) USING INDEX cell:CellAssessment(cell)
WHERE $first <= cell.slice <= $last AND NOT cell:Unscored AND ALL_VISIBLE(cell.members)
RETURN cell {.cell, .slice, .origin, .members, .profile, .version, .connected,
             .m1, .m2, .m3, .m4, .m5, .phi0, .phi1, .phi2, .phi3, .phi4, .chance, .belonging} AS assessment
ORDER BY cell.slice
