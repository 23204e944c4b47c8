// Queries name their indexes, and fail while one is still being built.
CALL db.awaitIndexes(3600)
