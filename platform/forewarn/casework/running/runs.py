"""Updates: running one, watching them, and having the schedule run them."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from forewarn import broker
from forewarn.casework import stale
from forewarn.casework.access import ANYONE, Actor, Desk, Role, use_case
from forewarn.casework.facts import imports
from forewarn.casework.modelling import versions
from forewarn.casework.running.troubles import DROP, RETENTION, Trouble, troubles
from forewarn.casework.waiting.turns import taking
from forewarn.engine.run.conductor import RUNS_KEPT, StepState, read_steps, run_update
from forewarn.errors import InputError, NotFoundError, ServiceError
from forewarn.graph import marks
from forewarn.graph.client import Reader, Row
from forewarn.graph.lease import BusyError, OvertakenError, busy_with
from forewarn.graph.store import Store, read_store
from forewarn.progress import OnProgress, unreported

log = logging.getLogger(__name__)

MAY_UPDATE = (Role.ANALYST, Role.ADMINISTRATOR)
MAY_SCHEDULE = (Role.SUPERVISOR, Role.ADMINISTRATOR)


@dataclass(frozen=True)
class RunOutcome:
    before: int  # the last published slice, before and after
    after: int
    ran: bool
    notices: list[str]


@dataclass(frozen=True)
class Status:
    slice: int  # the last one published
    ends: datetime | None  # when that slice ended
    lag: int  # slices that have ended since
    replay_from: int | None  # the first slice that a change to the past has put out of date
    schedule_delay: timedelta | None  # None while the schedule is off
    version: int | None  # of the current model


@dataclass(frozen=True)
class Request:
    """An update that was asked for on a page, and has not begun."""

    by: str
    asked: datetime
    behind: str | None  # the work that holds it up; None while it waits only for a worker


@dataclass(frozen=True)
class Run:
    id: str
    state: str  # running, done or failed
    by: str
    published_before: int
    target: int
    started: datetime
    ended: datetime | None
    error: str | None
    notices: list[str]


@use_case("runs.update", MAY_UPDATE, "change")
def update(
    desk: Desk,
    until: str | date | None = None,
    progress: OnProgress = unreported,
    on_wait: Callable[[str], None] | None = None,
    wait: float = 3600,
) -> RunOutcome:
    """Has the workers do every slice that has ended by `until` (default: now) and whatever must be replayed."""
    read_store(desk.graph).model.calendar.last_ended(until)  # a mistake need not wait for the lease
    with taking(desk, "an update", wait, on_wait) as lease:
        versions.reslice(lease)
        imports.recover(lease)
        store = read_store(desk.graph)
        # A run that died may have taken some shards further than was asked for now.
        target = max(store.model.calendar.last_ended(until), store.slice, desk.graph.row("marks/reached")["slice"])
        if not target or (target == store.slice and not marks.pending(desk.graph)):
            return RunOutcome(store.slice, store.slice, ran=False, notices=[])
        desk.note(f"to slice {target}")
        run = run_update(desk.settings, lease, store.slice, target, desk.actor.name, progress)
    return RunOutcome(store.slice, target, ran=True, notices=recent_runs(desk.graph, 1, run)[0].notices)


@use_case("runs.request_update", MAY_UPDATE, "change")
def request_update(desk: Desk, until: str | None = None) -> None:
    """Has a worker conduct an update in its turn. It appears among the `requests`, and then among the `runs`."""
    read_store(desk.graph).model.calendar.last_ended(until)
    (request,) = desk.graph.briefly("schedule/request", by=desk.actor.name, until=until)
    try:
        broker.send(desk.settings, "update")
    except ServiceError:
        desk.graph.briefly("schedule/forget_request", **request)
        raise


@use_case("runs.requests", (Role.VIEWER, Role.ADMINISTRATOR), "poll")
def requests(desk: Desk) -> list[Request]:
    waiting = [row for row in desk.graph.rows("schedule/requests") if not row["begun"]]
    behind = busy_with(desk.graph) if waiting else None
    return [Request(row["by"], datetime.fromtimestamp(row["asked"] / 1000, UTC), behind) for row in waiting]


def resend_requests(desk: Desk) -> None:
    if desk.graph.rows("schedule/requests") and not busy_with(desk.graph):
        broker.send(desk.settings, "update")


def serve_requests(desk: Desk) -> None:
    """For a worker. It never waits for the lease, which would take a process from the run that holds it."""
    while (waiting := desk.graph.rows("schedule/requests")) and not busy_with(desk.graph):
        request = waiting[0]
        asker = Desk(Actor(request["by"], frozenset({Role.ANALYST}), "worker"), desk.settings)  # The page checked.
        try:
            update(asker, request["until"] or None, wait=0)
        except (BusyError, OvertakenError):
            return
        except Exception as error:
            if isinstance(error, ServiceError) and not _has_failed_run(desk.graph, request):
                raise  # Nothing shows that it was tried, so it goes on waiting.
            log.exception("requested update failed")
        desk.graph.briefly("schedule/forget_request", **request)


def _has_failed_run(reader: Reader, request: Row) -> bool:
    return any(run.error and run.started.timestamp() * 1000 >= request["asked"] for run in recent_runs(reader, 1))


@use_case("runs.troubles", (Role.VIEWER, Role.ADMINISTRATOR), "poll")
def failing_duties(desk: Desk) -> list[Trouble]:
    return troubles(desk.graph)


@use_case("runs.schedule", MAY_SCHEDULE, "change", noting="delay")
def schedule(desk: Desk, delay: timedelta | None, seen: str | None = None) -> None:
    """Update `delay` after each slice ends, which gives late records time to arrive. None turns it off."""
    if delay is not None and delay < timedelta():
        raise InputError("The delay cannot be negative. Give 0 or more.")
    standing = status(desk).schedule_delay
    now = "The schedule is off." if standing is None else f"The schedule is on, with a delay of {standing}."
    stale.refuse_if_changed(seen, stale.stamp(standing), now)
    desk.graph.run("run/set_schedule", delay=None if delay is None else int(delay.total_seconds()))
    desk.graph.run("schedule/forget_trouble", duties=[DROP, RETENTION])  # so that a mend can be tried at once


@use_case("runs.status", ANYONE, "poll")
def status(desk: Desk) -> Status:
    return status_of(desk.graph, read_store(desk.graph))


@use_case("runs.runs", (Role.VIEWER, Role.ADMINISTRATOR), "poll")
def runs(desk: Desk, limit: int = 20) -> list[Run]:
    return recent_runs(desk.graph, limit)


@use_case("runs.one", (Role.VIEWER, Role.ADMINISTRATOR), "poll")
def one(desk: Desk, run: str) -> Run:
    for found in recent_runs(desk.graph, 1, run):
        return found
    raise NotFoundError(f"There is no run '{run}'. Only the last {RUNS_KEPT} are kept.")


@use_case("runs.retry", MAY_UPDATE, "change")
def retry(desk: Desk, run: str) -> None:
    """Requests an update as far as that run was going."""
    request_update(desk, read_store(desk.graph).model.calendar.ends(one(desk, run).target).isoformat())


@use_case("runs.steps", (Role.VIEWER, Role.ADMINISTRATOR), "poll")
def steps(desk: Desk, run: str) -> list[StepState]:
    return read_steps(desk.graph, run)


def status_of(reader: Reader, store: Store) -> Status:
    calendar = store.model.calendar if store.version else None
    return Status(
        slice=store.slice,
        ends=calendar.ends(store.slice) if calendar and store.slice else None,
        lag=max(calendar.last_ended() - store.slice, 0) if calendar else 0,
        replay_from=min(marks.pending(reader).values(), default=None),
        schedule_delay=None if store.schedule_delay is None else timedelta(seconds=store.schedule_delay),
        version=store.version,
    )


def recent_runs(reader: Reader, limit: int, only: str | None = None) -> list[Run]:
    found = []
    for row in reader.rows("run/recent", id=only, limit=limit):
        if not row.pop("alive") and row["state"] == "running":
            row |= {"state": "failed", "error": "It died. The next update takes over where it stopped."}
        times = {name: row[name] and datetime.fromtimestamp(row[name] / 1000, UTC) for name in ("started", "ended")}
        if row["notices"] and not reader.whole_case:
            row["notices"] = []  # they count people of every operation
        found.append(Run(**(row | times)))
    return found
