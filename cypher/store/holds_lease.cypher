// Whether the lease is still this holder's.
RETURN EXISTS { (:Lease {holder: $holder}) } AS held
