"""One writer at a time: an update, an import or any other change of facts holds the lease.

A holder that stops renewing it is taken over. Every write first locks a fence, and then asks whether its writer
still counts. So one that was only slow, and wakes after losing the lease or its step, changes nothing.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar
from uuid import uuid4

from forewarn.errors import ServiceError
from forewarn.graph.client import DATABASE, Graph, Reader, Row, TimedOutError, Transaction
from forewarn.graph.store import read_store

T = TypeVar("T")

LEASE_SECONDS = 20
HEARTBEAT_SECONDS = 2


class BusyError(ServiceError):
    """Someone else holds the lease."""


class OvertakenError(ServiceError):
    """The lease has passed on, or another worker has done this work."""

    def __str__(self) -> str:
        return "This work stalled, and another took its place. Nothing is lost: run it again."


@dataclass(frozen=True)
class Lease:
    graph: Graph
    holder: str
    attempt: Row | None = None  # a worker's: the `run`, `job` and `index` of its step, and the number of its `attempt`

    def counts(self, reader: Reader) -> bool:
        return bool(reader.row("store/holds_lease", holder=self.holder, attempt=self.attempt)["held"])

    def write(
        self,
        work: Callable[[Transaction], T],
        job: str = "casework",
        buckets: Sequence[int] = (0,),
        turns: int | None = None,
    ) -> T:
        """One fenced transaction. With `turns`, only if the buckets have not been written since that was read."""
        retries = count()

        def fenced(tx: Transaction) -> T:
            if next(retries):  # It has probably lost a deadlock, which it cannot do alone.
                tx.run("store/wait_for_writers")
            fence = tx.row("store/fence", job=job, buckets=list(buckets))
            if not self.counts(tx) or turns not in (None, fence["turns"]):
                raise OvertakenError
            return work(tx)

        try:
            return self.graph.write(fenced, {"holder": self.holder, "attempt": self.attempt})
        except TimedOutError as error:
            if self.counts(self.graph):
                raise
            raise OvertakenError from error

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        return self.write(lambda tx: tx.rows(name, **parameters))


def busy_with(reader: Reader) -> str | None:
    """What the lease is being held for, for work that would rather come back than wait."""
    purpose: str | None = reader.row("store/busy_with")["purpose"]
    return purpose


def stop_overtaken(graph: Graph) -> bool:
    """Ends the open writes of all who no longer count, which would keep their locks for as long as they stall."""
    writers = graph.rows("store/writers", database=DATABASE)
    if ids := [row["id"] for row in writers if not Lease(graph, row["holder"], row["attempt"]).counts(graph)]:
        graph.rows("store/terminate", ids=ids)
    return bool(ids)


def take_over(graph: Graph) -> None:
    """For a new holder or a new attempt, before it reads: afterwards no earlier one can still commit."""
    while stop_overtaken(graph):
        with suppress(TimedOutError):
            graph.briefly("store/wait_for_writers")  # One that was already committing cannot be stopped.
            return


@contextmanager
def heartbeat(beat: Callable[[], object]) -> Iterator[None]:
    """Calls `beat` in the background. A missed beat is the main thread's to discover."""
    stop = threading.Event()

    def keep_beating() -> None:
        while not stop.wait(HEARTBEAT_SECONDS):
            with suppress(ServiceError):
                beat()

    threading.Thread(target=keep_beating, daemon=True).start()
    try:
        yield
    finally:
        stop.set()


@contextmanager
def hold(
    graph: Graph, purpose: str, wait: float = 3600, on_wait: Callable[[str], None] | None = None
) -> Iterator[Lease]:
    """Waits up to `wait` seconds for the lease, telling `on_wait` once what it is being held for."""
    graph = graph.whole  # whoever holds the lease works on every operation
    read_store(graph)  # refuses a graph of another format
    terms = {"holder": uuid4().hex, "milliseconds": LEASE_SECONDS * 1000}
    deadline = time.monotonic() + wait
    while not (answer := graph.briefly("store/take_lease", purpose=purpose, **terms)[0])["taken"]:
        if time.monotonic() >= deadline:
            raise BusyError(f"Forewarn is busy ({answer['purpose']}). Nothing was changed: try again when that ends.")
        if on_wait:
            on_wait(answer["purpose"])
            on_wait = None
        time.sleep(0.25)
    try:
        with heartbeat(lambda: graph.briefly("store/renew_lease", **terms)):
            take_over(graph)
            yield Lease(graph, str(terms["holder"]))
    finally:
        # If Neo4j is gone the lease runs out by itself, and the first error is the one to report.
        with suppress(ServiceError):
            graph.briefly("store/release_lease", holder=terms["holder"])
