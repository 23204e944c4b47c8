// Which jobs have marks, and from which slice.
MATCH (mark:Stale)
RETURN mark.job AS job, min(mark.since) AS since
