"""Suspects: ranked, and one at a time."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import partial

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.scene import PAGE_SIZE, TREND_SLICES, Page, Person, Scene, day, moment, paged
from forewarn.graph.store import model_version


@dataclass(frozen=True)
class Spell:
    opened: datetime
    closed: datetime | None
    authority: str
    review_by: date | None
    profile: str | None


@dataclass(frozen=True)
class Identifier:
    identifier: str
    since: datetime | None
    until: datetime | None


@dataclass(frozen=True)
class Assessment:
    slice: int
    threat: float
    probabilities: dict[str, float]
    dangerous: list[str]
    version: int


@dataclass(frozen=True)
class Dossier:
    person: Person
    spells: list[Spell]  # latest first
    identifiers: list[Identifier]
    cells: list[str]
    history: list[Assessment]


@use_case(Role.VIEWER, "view")
def ranked(desk: Desk, page: int = 1, size: int = PAGE_SIZE) -> Page[Person]:
    """Those scored in the latest slice, highest threat first."""
    scene = Scene(desk)
    return _people(scene, paged(page, size, partial(scene.graph.rows, "views/ranked_suspects", slice=scene.slice)))


@use_case(Role.VIEWER, "view")
def listed(desk: Desk, page: int = 1, size: int = PAGE_SIZE) -> Page[Person]:
    """Everyone by id, with those who are closed or not yet scored."""
    return _people(Scene(desk), paged(page, size, partial(desk.graph.rows, "views/listed_suspects")))


@use_case(Role.VIEWER, "view", about="suspect")
def dossier(desk: Desk, suspect: str) -> Dossier:
    scene = Scene(desk)
    person, held = scene.person(suspect, TREND_SLICES), scene.graph.row("views/suspect_register", id=suspect)
    spells = [
        Spell(**row | _moments(row, "opened", "closed") | {"review_by": day(row["review_by"])})
        for row in held["spells"]
    ]
    identifiers = [Identifier(**row | _moments(row, "since", "until")) for row in held["identifiers"]]
    return Dossier(person, spells, identifiers, held["cells"], _history(scene, suspect))


def _people(scene: Scene, rows: Page[dict[str, str]]) -> Page[Person]:
    return rows.holding(scene.people((row["id"] for row in rows.items), TREND_SLICES).values())


def _moments(row: dict[str, int | None], *names: str) -> dict[str, datetime | None]:
    return {name: moment(row[name]) for name in names}


def _history(scene: Scene, suspect: str) -> list[Assessment]:
    rows = scene.graph.rows("views/suspect_history", id=suspect, first=scene.store.horizon + 1, last=scene.slice)
    # While a new model is being replayed, slices differ in the version that names their states.
    models = {version: model_version(scene.graph, version) for version in {row["version"] for row in rows}}
    history = []
    for row in rows:
        profile = models[row["version"]].profiles[row["profile"]]
        probabilities = dict(zip(profile.states, row["probabilities"], strict=True))
        history.append(Assessment(row["slice"], row["threat"], probabilities, profile.dangerous, row["version"]))
    return history
