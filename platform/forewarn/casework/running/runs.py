"""Updates: running one, watching them, and having the schedule run them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Any

from forewarn.casework.access import ANYONE, Desk, Role, use_case
from forewarn.casework.facts import imports
from forewarn.casework.modelling import versions
from forewarn.engine.run import broker
from forewarn.engine.run.conductor import RUNS_KEPT, OnSteps, conduct
from forewarn.errors import InputError, NotFoundError
from forewarn.graph import marks
from forewarn.graph.client import Reader
from forewarn.graph.lease import hold
from forewarn.graph.store import Store, read_store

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
    progress: OnSteps = lambda _: None,
    on_wait: Callable[[str], None] | None = None,
    wait: float = 3600,
) -> RunOutcome:
    """Has the workers do every slice that has ended by `until` (default: now) and whatever must be replayed."""
    read_store(desk.graph).model.calendar.last_ended(until)  # a mistake need not wait for the lease
    with hold(desk.graph, "an update", wait, on_wait) as lease:
        versions.reslice(lease)
        imports.recover(lease)
        store = read_store(desk.graph)
        # A run that died may have taken some shards further than was asked for now.
        target = max(store.model.calendar.last_ended(until), store.slice, desk.graph.row("marks/reached")["slice"])
        if not target or (target == store.slice and not marks.pending(desk.graph)):
            return RunOutcome(store.slice, store.slice, ran=False, notices=[])
        desk.note(f"to slice {target}")
        run = conduct(desk.settings, lease, store.slice, target, desk.actor.name, progress)
    return RunOutcome(store.slice, target, ran=True, notices=recent_runs(desk.graph, 1, run)[0].notices)


@use_case("runs.request_update", MAY_UPDATE, "change")
def request_update(desk: Desk, until: str | None = None) -> None:
    """Has a worker conduct an update, and returns at once. It then appears among the `runs`."""
    read_store(desk.graph).model.calendar.last_ended(until)
    broker.send(desk.settings, "update", desk.actor.name, until)


@use_case("runs.schedule", MAY_SCHEDULE, "change", noting="delay")
def schedule(desk: Desk, delay: timedelta | None) -> None:
    """Update `delay` after each slice ends, which gives late records time to arrive. None turns it off."""
    if delay is not None and delay < timedelta():
        raise InputError("The delay cannot be negative. Give 0 or more.")
    read_store(desk.graph)
    desk.graph.run("run/set_schedule", delay=None if delay is None else int(delay.total_seconds()))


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
def steps(desk: Desk, run: str) -> list[dict[str, Any]]:
    """Progress by shard: job, index, count, state (waiting, running, done, failed), attempt, seconds, error."""
    return desk.graph.rows("run/steps", run=run)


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
        found.append(Run(**(row | times)))
    return found
