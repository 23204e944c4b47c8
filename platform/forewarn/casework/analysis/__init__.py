"""Questions asked of the scores, whose answers are not stored: why, what if, what next, and free-form Cypher."""
