"""The services' health, and the figures that an operator's monitoring reads. None is about a person."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import takewhile

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.running import runs
from forewarn.engine.run.conductor import RUNS_KEPT
from forewarn.errors import ServiceError
from forewarn.graph.server import check_server
from forewarn.local import services
from forewarn.local.health import queue_depth


@dataclass(frozen=True)
class Gauge:
    name: str
    value: float
    meaning: str


@use_case("monitoring.health", (Role.SUPERVISOR, Role.ADMINISTRATOR), "poll")
def health(desk: Desk) -> dict[str, services.Service]:
    return services.status(desk.settings)


@use_case("monitoring.gauges", Role.ADMINISTRATOR, "poll")
def gauges(desk: Desk) -> list[Gauge]:
    """What a dead service would have told is left out, never given as zero."""
    found = []
    for service, read in {"neo4j": _from_graph, "redis": _from_redis}.items():
        try:
            figures = list(read(desk))
        except ServiceError:
            figures = []
        found += [Gauge(f"{service}_up", bool(figures), f"Whether {service} answers."), *figures]
    return found


def _from_redis(desk: Desk) -> Iterator[Gauge]:
    yield Gauge("queue_depth", queue_depth(desk.settings), "Messages that no worker has taken yet.")


def _from_graph(desk: Desk) -> Iterator[Gauge]:
    check_server(desk.graph)  # Fails at once, where a query would retry for longer than a scrape may take.
    status = runs.status(desk)
    yield Gauge("published_slice", status.slice, "The last published slice.")
    yield Gauge("lag_slices", status.lag, "Slices that have ended and are not published.")
    yield Gauge("schedule_on", status.schedule_delay is not None, "Whether the schedule is on.")
    yield Gauge("failing_duties", len(runs.failing_duties(desk)), "Of retention, the drop folder and expiry of files.")
    ended = [run for run in runs.runs(desk, RUNS_KEPT) if run.state != "running"]
    yesterday = datetime.now(UTC) - timedelta(days=1)
    failures = sum(run.state == "failed" and run.started > yesterday for run in ended)
    yield Gauge("failures_last_day", failures, "Updates begun in the last 24 hours that failed.")
    streak = len(list(takewhile(lambda run: run.state == "failed", ended)))
    yield Gauge("failures_in_a_row", streak, "Updates that have failed since the last that finished.")
    if ended[streak:] and (last := ended[streak]).ended:
        seconds = (last.ended - last.started).total_seconds()
        slices = max(last.target - last.published_before, 1)
        yield Gauge("update_timestamp_seconds", last.ended.timestamp(), "When the last finished update ended.")
        yield Gauge("update_seconds", seconds, "How long the last finished update took.")
        yield Gauge("slice_seconds", seconds / slices, "The same, for each slice that it added.")
