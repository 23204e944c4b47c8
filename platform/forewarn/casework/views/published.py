"""What every view starts from: the published slice, its model, and people by name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import cached_property
from typing import Generic, TypeVar

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.analysis.query_header import Query
from forewarn.engine.replay.caveats import Caveats
from forewarn.errors import NotFoundError
from forewarn.graph.client import cypher
from forewarn.graph.store import published_model, read_store
from forewarn.model.spec import Model

T = TypeVar("T")
U = TypeVar("U")

TREND_SLICES = 12
PAGE_SIZE = 50
LISTS = ("ranked_suspects", "listed_suspects", "ranked_cells", "ties_of")


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    number: int
    size: int
    more: bool

    def holding(self, items: Iterable[U]) -> "Page[U]":
        return Page(list(items), self.number, self.size, self.more)


@dataclass(frozen=True)
class Person:
    id: str
    name: str | None
    threat: float | None  # None for someone who is not in the slice
    state: str | None
    closed: bool
    review_by: date | None
    review_overdue: bool
    trend: list[float | None]  # the threat in recent slices, ending with this one
    alone: float | None = None  # the chance that their own conduct is that of a plot, if the model gives one
    silent_feeds: list[str] = field(
        default_factory=list
    )  # which may have stopped, and on whose silence the scores rest


class Published:
    def __init__(self, desk: Desk) -> None:
        self.desk, self.graph = desk, desk.graph
        self.store = read_store(self.graph)
        self.slice = self.store.slice

    @cached_property
    def model(self) -> Model:
        return published_model(self.graph, self.store)

    @cached_property
    def caveats(self) -> Caveats:
        return Caveats(self.graph, self.model, self.slice)

    @cached_property
    def unfinished(self) -> list[int]:
        """The imports whose observations do not count yet."""
        return [row["id"] for row in self.graph.whole.rows("imports/unfinished")]

    def first_of(self, slices: int) -> int:
        """Where the last so many slices begin."""
        return max(self.slice - slices, self.store.horizon) + 1

    def people(self, ids: Iterable[str], slices: int = 0) -> dict[str, Person]:
        """In the order given, without the unknown and the hidden. The trail learns who was shown."""
        ids = list(dict.fromkeys(ids))
        if not ids or self.store.version is None:
            return {}
        today = datetime.now(self.model.calendar.zone).date().isoformat()
        rows = self.graph.rows("views/people", ids=ids, first=self.first_of(slices), slice=self.slice, today=today)
        silent = self.caveats.silent_feeds([row["id"] for row in rows if row["threat"] is not None])
        found = {
            row["id"]: Person(**row | {"review_by": day(row["review_by"])}, silent_feeds=silent.get(row["id"], []))
            for row in rows
        }
        self.desk.concerning(found)
        return {id_: found[id_] for id_ in ids if id_ in found}

    def person(self, suspect: str, slices: int = 0) -> Person:
        if found := self.people([suspect], slices):
            return found[suspect]
        raise NotFoundError(f"There is no suspect '{suspect}'. Try the search.")


def paged(number: int, size: int, read: Callable[..., list[T]]) -> Page[T]:
    """`read` takes `skip` and `limit`. It is asked for one row too many, which shows whether more follow."""
    rows = read(skip=(number - 1) * size, limit=size + 1)
    return Page(rows[:size], number, size, len(rows) > size)


def day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def moment(epoch_ms: int | None) -> datetime | None:
    return None if epoch_ms is None else datetime.fromtimestamp(epoch_ms / 1000, UTC)


@use_case("views.scene.current_model", Role.VIEWER, "poll")
def current_model(desk: Desk) -> Model | None:
    store = read_store(desk.graph)
    return store.model if store.version else None


@use_case("views.scene.people", Role.VIEWER, "view")
def people(desk: Desk, ids: Iterable[str]) -> dict[str, Person]:
    return Published(desk).people(ids)


@use_case("views.scene.query_behind", Role.CYPHER, "poll")
def query_behind(desk: Desk, name: str) -> Query:
    """The very Cypher that gives one of the pages' lists."""
    if name not in LISTS:
        raise NotFoundError(f"No list is called '{name}'.")
    return Query(name, cypher(f"views/{name}"))
