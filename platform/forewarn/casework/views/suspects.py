"""Suspects: ranked, and one at a time."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import partial

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.stale import spell_stamp
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Page, Person, Published, day, moment, paged
from forewarn.engine.replay.caveats import Caveat, Caveats
from forewarn.graph.client import Row
from forewarn.graph.store import model_version


@dataclass(frozen=True)
class Spell:
    opened: datetime
    closed: datetime | None
    authority: str
    review_by: date | None
    profile: str | None
    name: str | None

    @property
    def stamp(self) -> str:
        return spell_stamp(vars(self))


@dataclass(frozen=True)
class Identifier:
    identifier: str
    since: datetime | None
    until: datetime | None

    @property
    def stamp(self) -> str:
        return stale.stamp(self.until)


@dataclass(frozen=True)
class SuspectAssessment:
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
    history: list[SuspectAssessment]
    operations: list[str]  # those of theirs that the reader holds
    caveats: list[Caveat]  # of the latest score


@use_case("views.suspects.ranked", Role.VIEWER, "view")
def ranked(desk: Desk, page: int = 1, size: int = PAGE_SIZE) -> Page[Person]:
    """Those scored in the latest slice, highest threat first."""
    published = Published(desk)
    return _people(
        published, paged(page, size, partial(published.graph.rows, "views/ranked_suspects", slice=published.slice))
    )


@use_case("views.suspects.listed", Role.VIEWER, "view")
def listed(desk: Desk, page: int = 1, size: int = PAGE_SIZE) -> Page[Person]:
    """Everyone by id, with those who are closed or not yet scored."""
    return _people(Published(desk), paged(page, size, partial(desk.graph.rows, "views/listed_suspects")))


@use_case("views.suspects.dossier", Role.VIEWER, "view", about="suspect")
def dossier(desk: Desk, suspect: str, slices: int | None = None) -> Dossier:
    """With `slices`, the history has only the last so many in which they were scored."""
    published = Published(desk)
    person, held = published.person(suspect, TREND_SLICES), published.graph.row("views/suspect_register", id=suspect)
    spells = [
        Spell(**row | _moments(row, "opened", "closed") | {"review_by": day(row["review_by"])})
        for row in held["spells"]
    ]
    identifiers = [Identifier(**row | _moments(row, "since", "until")) for row in held["identifiers"]]
    operations = list(filter(desk.actor.has_operation, held["operations"]))
    scored = person.threat is not None
    caveats = Caveats(desk.graph, published.model, published.slice).of_suspect(suspect) if scored else []
    history = _history(published, suspect, spells, slices) if slices != 0 else []
    return Dossier(person, spells, identifiers, held["cells"], history, operations, caveats)


def _people(published: Published, rows: Page[dict[str, str]]) -> Page[Person]:
    return rows.holding(published.people((row["id"] for row in rows.items), TREND_SLICES).values())


def _moments(row: dict[str, int | None], *names: str) -> dict[str, datetime | None]:
    return {name: moment(row[name]) for name in names}


def _history(published: Published, suspect: str, spells: list[Spell], slices: int | None) -> list[SuspectAssessment]:
    rows: list[Row] = []
    last, length = published.slice, slices or published.slice
    while last > published.store.horizon and len(rows) < length:
        first = max(last - length, published.store.horizon) + 1
        rows[:0] = published.graph.rows("views/suspect_history", id=suspect, first=first, last=last)
        # The slices between their spells are passed over.
        calendar = published.model.calendar
        earlier = [spell for spell in spells if spell.opened < calendar.begins(first)]
        ends = [calendar.slice_of(spell.closed) if spell.closed else first for spell in earlier]
        last = min(max(ends, default=0), first - 1)
    rows = rows[-length:]
    # While a new model is being replayed, slices differ in the version that names their states.
    models = {version: model_version(published.graph, version) for version in {row["version"] for row in rows}}
    history = []
    for row in rows:
        profile = models[row["version"]].profiles[row["profile"]]
        probabilities = dict(zip(profile.states, row["probabilities"], strict=True))
        history.append(SuspectAssessment(row["slice"], row["threat"], probabilities, profile.dangerous, row["version"]))
    return history
