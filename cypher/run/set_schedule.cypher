// Seconds to wait after a slice ends before updating; null turns the schedule off.
MATCH (store:Store)
SET store.schedule_delay = $delay
