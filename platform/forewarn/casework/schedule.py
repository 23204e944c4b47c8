"""What beat's tick does. It looks at what is due, not at the clock, so a missed or doubled tick does no harm."""

from contextlib import suppress
from datetime import UTC, datetime, timedelta

from forewarn.casework.access import Desk
from forewarn.casework.facts import drop
from forewarn.casework.privacy import retention
from forewarn.casework.running import runs
from forewarn.graph import marks
from forewarn.graph.lease import BusyError
from forewarn.graph.store import read_store

PAUSE_AFTER_FAILURE = timedelta(minutes=1)


def tick(desk: Desk) -> None:
    store = read_store(desk.graph)
    if store.schedule_delay is None or store.version is None:
        return
    now = datetime.now(UTC)
    for run in runs.recent_runs(desk.graph, 1):
        if run.state == "running" or (run.error and run.ended and now - run.ended < PAUSE_AFTER_FAILURE):
            return
    until = now - timedelta(seconds=store.schedule_delay)
    # A tick never waits for the lease: it would take a process from the run that holds it.
    with suppress(BusyError):
        drop.import_dropped(desk)
        if store.model.calendar.last_ended(until) > store.slice or marks.pending(desk.graph):
            runs.update(desk, until, wait=0)
        retention.on_schedule(desk)
