// Whether the graph holds a case, and whether a restore into it has begun and not ended.
// Names nobody.
RETURN EXISTS { (:Suspect) } OR EXISTS { (:ModelVersion) } AS used, EXISTS { (:Restoring) } AS restoring
