"""What beat's tick does. It looks at what is due, not at the clock, so a missed or doubled tick does no harm.

A tick never waits for the lease: it would take a process from the run that holds it.
"""

from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import partial

from forewarn.casework.access import Desk
from forewarn.casework.facts import drop, home_files, upload_queue
from forewarn.casework.modelling import fit_queue
from forewarn.casework.outside import authority
from forewarn.casework.privacy import retention
from forewarn.casework.running import runs, troubles
from forewarn.casework.waiting import queue
from forewarn.engine.jobs.alerts import raise_file_alert
from forewarn.errors import ServiceError
from forewarn.graph import marks
from forewarn.graph.lease import BusyError
from forewarn.graph.store import read_store

PAUSE_AFTER_FAILURE = timedelta(minutes=1)
# A service that fails may be back at once. Any other fault will not pass by itself.
SERVICE_FAILURES_BEFORE_ALERT = 3


def tick(desk: Desk) -> None:
    graph, store = desk.graph, read_store(desk.graph)
    troubles.attempt(graph, troubles.EXPIRY, partial(_expire, desk))
    troubles.attempt(graph, troubles.OUTSIDE, partial(authority.on_schedule, desk))
    queue.send(desk.settings, graph)
    runs.resend_requests(desk)
    troubles.attempt(graph, troubles.UPLOADS, partial(upload_queue.resend, desk.settings))
    troubles.attempt(graph, troubles.FIT, partial(fit_queue.resend, desk.settings))
    if store.schedule_delay is None or store.version is None:
        return
    now = datetime.now(UTC)
    for run in runs.recent_runs(graph, 1):
        if run.state == "running" or (run.error and run.ended and now - run.ended < PAUSE_AFTER_FAILURE):
            return
    until = now - timedelta(seconds=store.schedule_delay)
    troubles.attempt(graph, troubles.DROP, partial(drop.import_dropped, desk), partial(_alert_on_drop, desk))
    with suppress(BusyError):
        if store.model.calendar.last_ended(until) > store.slice or marks.pending(graph):
            runs.update(desk, until, wait=0)
    troubles.attempt(graph, troubles.RETENTION, partial(retention.on_schedule, desk))


def _expire(desk: Desk) -> None:
    queue.expire(desk)
    home_files.expire(desk.settings)
    home_files.require_shared(desk.settings)


def _alert_on_drop(desk: Desk, failures: int, error: Exception) -> None:
    if failures == (SERVICE_FAILURES_BEFORE_ALERT if isinstance(error, ServiceError) else 1):
        summary = f"The drop folder cannot be worked through, so records may be missing. {troubles.cause_of(error)}"
        raise_file_alert(desk.graph, drop.drop_folder(desk.settings).name, summary)
