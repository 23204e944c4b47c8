// Who brings evidence of their own in each of a run of slices.
MATCH (lead:Lead) WHERE $first <= lead.slice <= $last
RETURN collect(lead.slice) AS slice, collect(lead.suspect) AS suspect, collect(lead.threat) AS threat,
       collect(lead.profile) AS profile
