// Cells that are not scored in the slice being published: a candidate goes, and a declared one loses its scores.
MATCH (cell:Cell) WHERE NOT EXISTS { (assessment:CellAssessment {cell: cell.id, slice: $slice}) }
CALL (cell) { MATCH (cell)<-[member:MEMBER_OF]-() DELETE member }
REMOVE cell.slice, cell.version, cell.connected, cell.m1, cell.m2, cell.m3, cell.m4, cell.m5,
       cell.phi0, cell.phi1, cell.phi2, cell.phi3, cell.phi4, cell.chance, cell.belonging
WITH cell WHERE cell.origin = 'candidate'
DETACH DELETE cell
