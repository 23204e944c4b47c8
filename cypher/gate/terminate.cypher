// Stop a free-form query that has passed a limit.
TERMINATE TRANSACTIONS $ids
