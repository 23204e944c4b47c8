// Stops transactions, which frees their locks.
TERMINATE TRANSACTIONS $ids
