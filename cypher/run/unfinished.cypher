// How much stands between the shards' work and a whole slice. It must be nothing.
RETURN COUNT { (progress:Progress) WHERE progress.job IN ['suspects', 'ties']
                                     AND (progress.slice <> $slice OR progress.rebuild) }
     + COUNT { (:Staged) } + COUNT { (:Unscored) }
     + COUNT { (mark:Stale {done: false}) WHERE mark.job <> 'cells' } AS pieces
