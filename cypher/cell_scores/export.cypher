// The cells' assessments in a run of slices.
MATCH (c:CellAssessment) WHERE $first <= c.slice <= $last AND NOT c:Unscored
  AND ALL_VISIBLE(c.members) AND (WHOLE_CASE() OR VISIBLE_CELL(c.cell))
RETURN collect(c.slice) AS slice, collect(c.cell) AS cell, collect(c.origin) AS origin, collect(c.members) AS members,
       collect(c.profile) AS profile, collect(c.version) AS version, collect(c.connected) AS connected,
       collect(c.m1) AS m1, collect(c.m2) AS m2, collect(c.m3) AS m3, collect(c.m4) AS m4, collect(c.m5) AS m5,
       collect(c.phi0) AS phi0, collect(c.phi1) AS phi1, collect(c.phi2) AS phi2, collect(c.phi3) AS phi3,
       collect(c.phi4) AS phi4, collect([c.chance]) AS chance, collect(coalesce(c.belonging, [])) AS belonging
