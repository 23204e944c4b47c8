"""How a use case comes by the lease: at once, after a wait, or by leaving its change in the queue."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import NoReturn

from forewarn.casework.access import Desk
from forewarn.casework.waiting import queue
from forewarn.errors import Postponed
from forewarn.graph.client import Transaction
from forewarn.graph.lease import BusyError, Lease, hold

# As a use case's `wait`: do not wait, but store the change and raise Postponed.
QUEUE = -1.0
# A colleague's form holds the lease for less than this, and is worth waiting for.
BRIEF_SECONDS = 1.0
EARLIER = "earlier changes"


class Rehearsal(Lease):
    """Stands in for the lease, so that a use case runs all its checks and stops at its first write."""

    def write(
        self,
        work: Callable[[Transaction], object],
        job: str = "",
        buckets: Sequence[int] = (),
        turns: int | None = None,
    ) -> NoReturn:
        raise _FirstWrite


class _FirstWrite(Exception):
    pass


@contextmanager
def taking(desk: Desk, purpose: str, wait: float, on_wait: Callable[[str], None] | None = None) -> Iterator[Lease]:
    """The lease, once the waiting changes are made. A web request leaves those to a worker, since they may be long."""
    if desk.turn:
        yield desk.turn.lease
        return
    with ExitStack() as held:
        lease: Lease | str
        if wait == QUEUE:
            lease = _if_free(desk, purpose, held)
        else:
            lease = held.enter_context(hold(desk.graph, purpose, wait, on_wait))
            if desk.actor.door not in ("web", "api"):
                queue.make_all(desk.settings, lease)
        if isinstance(lease, str):
            with _rehearsing(desk, behind=lease) as rehearsal:
                yield rehearsal
        else:
            yield lease
    queue.send(desk.settings, desk.graph)


def make_waiting(desk: Desk) -> None:
    """For a worker. It does not wait for the lease, since whoever gives that up calls a worker again."""
    if queue.any_waiting(desk.graph):
        with suppress(BusyError), taking(desk, EARLIER, wait=0):
            pass


def _if_free(desk: Desk, purpose: str, held: ExitStack) -> Lease | str:
    """The lease, or else what the change would have to wait for."""
    deadline = time.monotonic() + BRIEF_SECONDS
    while True:
        ahead = desk.graph.whole.row("waiting/ahead")
        if not ahead["purpose"] and not ahead["waiting"]:
            with suppress(BusyError):
                return held.enter_context(hold(desk.graph, purpose, wait=0))
        if ahead["waiting"] or ahead["seconds"] > BRIEF_SECONDS or time.monotonic() > deadline:
            return str(ahead["purpose"] or EARLIER)
        time.sleep(0.05)


@contextmanager
def _rehearsing(desk: Desk, behind: str) -> Iterator[Lease]:
    # One that would write nothing now is stored too: an earlier change may yet give it something to do.
    with suppress(_FirstWrite):
        yield Rehearsal(desk.graph.whole, holder="")
    assert desk.asked
    queue.add(desk, desk.asked, desk.concerned)
    raise Postponed(behind)
