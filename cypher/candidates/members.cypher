// The leads who belong to a candidate, in each of a run of slices.
MATCH (lead:Lead) USING INDEX lead:Lead(slice)
WHERE $first <= lead.slice <= $last AND lead.cell IS NOT NULL
RETURN collect(lead.slice) AS slice, collect(lead.cell) AS cell, collect(lead.suspect) AS suspect,
       collect(lead.threat) AS threat, collect(lead.profile) AS profile
