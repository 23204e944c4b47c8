// Which jobs have marks, and from which slice.
// Names nobody.
MATCH (mark:Stale)
RETURN mark.job AS job, min(mark.since) AS since
