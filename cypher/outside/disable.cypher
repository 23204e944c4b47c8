// Allows no more outside contacts to be kept.
MATCH (policy:OutsidePolicy)
DELETE policy
