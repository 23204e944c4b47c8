"""Duties of the schedule that have failed. Each is shown, is tried again ever less often, and holds up no other."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from forewarn.casework.facts.home_files import ForeignHomeError
from forewarn.errors import ServiceError
from forewarn.graph.client import Graph, Reader
from forewarn.graph.lease import BusyError, OvertakenError

log = logging.getLogger(__name__)

EXPIRY, DROP, RETENTION = "Deleting expired files", "Reading the drop folder", "Retention"
OUTSIDE = "Deleting expired outside parties"
UPLOADS, FIT = "Resuming uploads", "Resuming a fit of the model"
FIRST_PAUSE, LONGEST_PAUSE = timedelta(minutes=1), timedelta(minutes=15)


@dataclass(frozen=True)
class Trouble:
    duty: str
    failures: int  # in a row
    cause: str
    next_try: datetime


def troubles(reader: Reader) -> list[Trouble]:
    return [
        Trouble(
            row["duty"],
            row["failures"],
            row["cause"],
            datetime.fromtimestamp(row["failed"] / 1000, UTC)
            + min(FIRST_PAUSE * 2 ** min(row["failures"] - 1, 10), LONGEST_PAUSE),
        )
        for row in reader.rows("schedule/troubles")
    ]


def attempt(
    graph: Graph, duty: str, do: Callable[[], None], on_failure: Callable[[int, Exception], None] | None = None
) -> None:
    """Does the duty unless it failed a moment ago. `on_failure` is told how many times in a row it now has."""
    earlier = next((trouble for trouble in troubles(graph) if trouble.duty == duty), None)
    if earlier and datetime.now(UTC) < earlier.next_try:
        return
    try:
        do()
    except (BusyError, OvertakenError):
        return
    except Exception as error:
        log.exception("duty failed", extra={"fields": {"duty": duty}})
        counted = graph.briefly("schedule/add_trouble", duty=duty, cause=cause_of(error))[0]
        if on_failure:
            on_failure(counted["failures"], error)
    else:
        if earlier:
            graph.briefly("schedule/forget_trouble", duties=[duty])


def cause_of(error: Exception) -> str:
    """Never the error's own text, which may quote a person."""
    if isinstance(error, ForeignHomeError):
        return "A worker does not share the home in which the installation keeps its files."
    if isinstance(error, OSError) and error.strerror:
        return f"The system said: {error.strerror}."
    fault = "A service failed" if isinstance(error, ServiceError) else f"It met a fault ({type(error).__name__})"
    return f"{fault}. The worker's log has more."
