"""Cells: ranked, and one at a time."""

from dataclasses import dataclass
from functools import partial
from itertools import chain

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.scene import PAGE_SIZE, TREND_SLICES, Page, Person, Scene, paged
from forewarn.errors import NotFoundError
from forewarn.model.cell_filter import DECLARED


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


@dataclass(frozen=True)
class Cell:
    id: str
    origin: str
    members: list[Person]  # as last scored, or else as named
    named: list[str]  # whom an analyst has declared, scored or not
    latest: CellAssessment | None  # None unless it is scored in the latest slice
    history: list[CellAssessment]


@use_case(Role.VIEWER, "view")
def ranked(desk: Desk, page: int = 1, size: int = PAGE_SIZE, origin: str | None = None) -> Page[Cell]:
    """Best first by phi1, each with its recent history."""
    scene = Scene(desk)
    rows = paged(page, size, partial(scene.graph.rows, "views/ranked_cells", slice=scene.slice, origin=origin))
    return rows.holding(read_cells(scene, [row["id"] for row in rows.items]))


@use_case(Role.VIEWER, "view")
def unscored(desk: Desk) -> list[Cell]:
    """Declared cells that await an update, or have too few members on the list."""
    scene = Scene(desk)
    return read_cells(scene, [row["id"] for row in scene.graph.rows("views/unscored_cells", limit=PAGE_SIZE)])


@use_case(Role.VIEWER, "view")
def several(desk: Desk, ids: list[str]) -> list[Cell]:
    return read_cells(Scene(desk), ids)


@use_case(Role.VIEWER, "view")
def one(desk: Desk, cell: str) -> Cell:
    """With its whole history, and its members' trends."""
    scene = Scene(desk)
    for found in read_cells(scene, [cell], scene.slice, member_slices=TREND_SLICES):
        return found
    raise NotFoundError(f"There is no cell '{cell}'. A candidate can vanish when the past is corrected.")


def read_cells(scene: Scene, ids: list[str], slices: int = TREND_SLICES, member_slices: int = 0) -> list[Cell]:
    if not ids:
        return []
    histories: dict[str, list[CellAssessment]] = {cell: [] for cell in ids}
    window = {"first": scene.first_of(slices), "last": scene.slice, "people": scene.hidden["people"]}
    for row in scene.graph.rows("views/cell_history", ids=list(histories), **window):
        histories[row["assessment"]["cell"]].append(CellAssessment(**row["assessment"]))
    named = {row["id"]: row["members"] for row in scene.graph.rows("views/named_in_cells", ids=ids)}
    members = named | {cell: history[-1].members for cell, history in histories.items() if history}
    people = scene.people(chain.from_iterable(members.values()), member_slices)
    scene.desk.concerning(chain.from_iterable(named.values()))
    scene.desk.concerning(member for history in histories.values() for past in history for member in past.members)
    return [
        Cell(
            cell,
            DECLARED if cell in named else history[-1].origin,
            [people[member] for member in members[cell] if member in people],
            named.get(cell, []),
            history[-1] if history and history[-1].slice == scene.slice else None,
            history,
        )
        for cell, history in histories.items()
        if cell in members
    ]
