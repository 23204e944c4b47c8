// Waits for any write of an earlier holder that is under way, and shuts out all later ones.
MATCH (progress:Progress)
SET progress.holder = $holder
