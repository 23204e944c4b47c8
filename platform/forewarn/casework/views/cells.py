"""Cells: ranked, and one at a time."""

from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from typing import TypedDict, cast

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Page, Person, Published, paged
from forewarn.engine.replay.caveats import Caveat
from forewarn.errors import NotFoundError
from forewarn.model.cells.filter import DECLARED


@dataclass(frozen=True)
class CellAssessment:
    cell: str
    slice: int
    origin: str
    members: list[str]
    profile: str
    version: int
    connected: bool
    m1: float
    m2: float
    m3: float
    m4: float
    m5: float
    phi0: float
    phi1: float
    phi2: float
    phi3: float
    phi4: float
    chance: float | None  # None under a model that gives none
    belonging: list[float] | None  # a value for each of `members`

    @property
    def score(self) -> float:
        """What cells are ranked by."""
        return self.phi1 if self.chance is None else self.chance


@dataclass(frozen=True)
class Cell:
    id: str
    origin: str
    members: list[Person]  # as last scored, or else as named
    named: list[str]  # whom an analyst has declared, scored or not
    latest: CellAssessment | None  # None unless it is scored in the latest slice
    history: list[CellAssessment]
    trend: list[float | None]  # the chance, or else phi1, in recent slices, ending with the latest
    dismissed: bool
    silent_feeds: list[str]  # which may have stopped, and on whose silence the latest scores rest
    caveats: list[Caveat] = field(default_factory=list)  # of those scores; only where one cell is asked for


class RankedCell(TypedDict):
    id: str
    members: list[str]
    phi1: float
    origin: str
    m1: float
    connected: bool
    dismissed: bool
    chance: float | None
    belonging: list[float] | None


def read_ranked(
    published: Published, skip: int, limit: int, origin: str | None = None, dismissed: bool | None = False
) -> list[RankedCell]:
    """The one ranking of cells. `dismissed` is None for dismissed candidates and the others together."""
    rows = published.graph.rows(
        "views/ranked_cells", slice=published.slice, origin=origin, dismissed=dismissed, skip=skip, limit=limit
    )
    return cast(list[RankedCell], rows)


@use_case("views.cells.ranked", Role.VIEWER, "view")
def ranked(
    desk: Desk, page: int = 1, size: int = PAGE_SIZE, origin: str | None = None, dismissed: bool = False
) -> Page[Cell]:
    """Best first, each with its recent history. The dismissed candidates are a list of their own."""
    published = Published(desk)
    rows = paged(page, size, partial(read_ranked, published, origin=origin, dismissed=dismissed))
    return rows.holding(read_cells(published, [row["id"] for row in rows.items]))


@use_case("views.cells.unscored", Role.VIEWER, "view")
def unscored(desk: Desk) -> list[Cell]:
    """Declared cells that await an update, or have too few members on the list."""
    published = Published(desk)
    return read_cells(published, [row["id"] for row in published.graph.rows("views/unscored_cells", limit=PAGE_SIZE)])


@use_case("views.cells.several", Role.VIEWER, "view")
def several(desk: Desk, ids: list[str]) -> list[Cell]:
    return read_cells(Published(desk), ids)


@use_case("views.cells.one", Role.VIEWER, "view")
def one(desk: Desk, cell: str, slices: int | None = None) -> Cell:
    """With its members' trends, and its history: the last so many `slices` in which it was scored, or all."""
    published = Published(desk)
    for found in read_cells(published, [cell], published.slice, TREND_SLICES, slices and max(slices, TREND_SLICES)):
        return replace(found, caveats=published.caveats.of_cell(found.latest.members)) if found.latest else found
    raise NotFoundError(f"There is no cell '{cell}'. A candidate can vanish when the past is corrected.")


def read_cells(
    published: Published, ids: list[str], slices: int = TREND_SLICES, member_slices: int = 0, most: int | None = None
) -> list[Cell]:
    if not ids:
        return []
    histories: dict[str, list[CellAssessment]] = {cell: [] for cell in ids}
    window = {"first": published.first_of(slices), "last": published.slice, "most": most or slices}
    for row in published.graph.rows("views/cell_history", ids=list(histories), **window):
        histories[row["assessment"]["cell"]].append(CellAssessment(**row["assessment"]))
    stored = {row["id"]: row for row in published.graph.rows("views/cell_records", ids=ids)}
    members = {cell: row["named"] for cell, row in stored.items() if row["named"]}
    published.desk.concerning(chain.from_iterable(members.values()))
    published.desk.concerning(member for history in histories.values() for past in history for member in past.members)
    members |= {cell: history[-1].members for cell, history in histories.items() if history}
    people = published.people(chain.from_iterable(members.values()), member_slices)
    silent = published.caveats.silent_feeds(list(people), channels=True)

    def build(cell: str) -> Cell:
        history, record = histories[cell], stored.get(cell, {"named": [], "dismissed": False})
        scores = {past.slice: past.score for past in history}
        return Cell(
            cell,
            origin=DECLARED if record["named"] else history[-1].origin,
            members=[people[member] for member in members[cell] if member in people],
            named=record["named"],
            latest=history[-1] if published.slice in scores else None,
            history=history,
            trend=[scores.get(number) for number in range(published.first_of(TREND_SLICES), published.slice + 1)],
            dismissed=record["dismissed"],
            silent_feeds=sorted({stream for member in members[cell] for stream in silent.get(member, [])}),
        )

    return [build(cell) for cell in histories if cell in members]
