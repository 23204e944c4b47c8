"""Keeps an answer from being part old and part new.

Neo4j has no snapshots, and a replay rewrites published slices in place. So a reader notes the state of the scores
before it begins, and checks after each part that this still holds.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from forewarn.casework.access import ANYONE, Desk, use_case
from forewarn.errors import ServiceError
from forewarn.graph.client import Reader
from forewarn.graph.store import read_store

T = TypeVar("T")


class Watch:
    """Make it before anything is read. `with_facts` is for an answer that is replayed from the records."""

    def __init__(self, reader: Reader, with_facts: bool = False) -> None:
        self._reader = reader
        store = read_store(reader)  # which refuses a graph that is not ready
        self._slice = store.slice if with_facts else 0
        self._before = self._state()

    def check(self) -> None:
        if self._state() != self._before:
            raise ServiceError("The scores changed while they were being read, so the answer is not whole. Try again.")

    def over(self, parts: Iterable[T]) -> Iterator[T]:
        for part in parts:
            self.check()
            yield part

    def _state(self) -> dict[str, Any]:
        state = self._reader.row("run/replaying", slice=self._slice)
        if state["replaying"]:
            raise ServiceError(
                "An update is rewriting published slices, or failed while doing so, and the scores are part old and "
                "part new. Run `forewarn update`, then try again."
            )
        return state


@use_case("views.whole", ANYONE, "poll")
def whole(desk: Desk, read: Callable[[], T]) -> T:
    """What another use case reads, unless published scores were rewritten meanwhile."""
    watch = Watch(desk.graph)
    answer = read()
    watch.check()
    return answer
