// Sets aside the ties that a shard found to have begun or ended, as two Arrow tables.
CREATE (:Staged {begun: $begun, ended: $ended})
