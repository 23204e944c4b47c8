// Who brings evidence of their own in each of a run of slices: among $ids, or everyone where that is null.
MATCH (lead:Lead) USING INDEX lead:Lead(slice)
WHERE $first <= lead.slice <= $last AND ($ids IS NULL OR lead.suspect IN $ids)
RETURN collect(lead.slice) AS slice, collect(lead.suspect) AS suspect
