"""Ties: a suspect's, and the history of one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np
import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.views.published import PAGE_SIZE, Page, Person, Published, paged
from forewarn.engine.replay.history import PAIRS, History
from forewarn.errors import NotFoundError
from forewarn.graph.facts import FactReader, ends_of
from forewarn.model import coverage
from forewarn.model.arrays import Floats
from forewarn.model.spec import Model
from forewarn.model.ties import dormancy
from forewarn.model.ties.states import PAIR, TIE_STATE, tie_table
from forewarn.model.ties.step import TieRun


@dataclass(frozen=True)
class Tie:
    """A row of the ties export."""

    slice: int
    a: str
    b: str
    alpha: float
    beta: float
    mean: float
    low: float
    high: float
    p_active: float
    kind: str


@dataclass(frozen=True)
class MonitoredTie(Tie):
    """A weight is a rate for each channel, so it takes these to say how much contact there is in all."""

    channels: list[str]  # those that are monitored for the pair in this slice


@dataclass(frozen=True)
class Step:
    """One slice of one tie. `contacts` and `covered` go by channel."""

    posterior: Tie
    prior_alpha: float
    prior_beta: float
    contacts: dict[str, int]
    covered: dict[str, float]


@dataclass(frozen=True)
class TieHistory:
    a: Person
    b: Person
    threshold: float
    steps: list[Step]  # the slices in which it was a tie
    first: int | None  # of all those slices, whether or not `steps` has them
    last: int | None

    def gaps(self, channel: str) -> list[int]:
        """The slices in which the channel was not wholly monitored."""
        return [step.posterior.slice for step in self.steps if step.covered[channel] < 1]


@use_case("views.ties.of_suspect", Role.VIEWER, "view", about="suspect")
def of_suspect(desk: Desk, suspect: str, page: int = 1, size: int = PAGE_SIZE) -> Page[Tie]:
    """Strongest first."""
    published = Published(desk)
    published.person(suspect)
    rows = paged(page, size, partial(published.graph.rows, "views/ties_of", id=suspect))
    others = [row["other"] for row in rows.items]
    desk.concerning(others)
    own = [tie for tie in latest_among(published, [suspect, *others]) if suspect in (tie.a, tie.b)]
    return rows.holding(sorted(own, key=_strength))


@use_case("views.ties.among", Role.VIEWER, "view", about="suspects")
def among(desk: Desk, suspects: list[str]) -> list[Tie]:
    """Strongest first."""
    published = Published(desk)
    return sorted(latest_among(published, list(published.people(suspects))), key=_strength)


@use_case("views.ties.history", Role.VIEWER, "view", about="a b")
def history(desk: Desk, a: str, b: str, slices: int | None = None, showing: int | None = None) -> TieHistory:
    """Replayed from the records and the model as they are now.

    With `slices`, only so many: the tie's latest or, if slice `showing` lies before those, the ones around it.
    """
    published, (a, b) = Published(desk), sorted((a, b))
    ends, model = (published.person(a), published.person(b)), published.store.model
    if a == b:
        raise NotFoundError("A tie joins two different suspects.")
    runs = [run for run in _replay(published, pl.DataFrame({"a": [a], "b": [b]}, PAIRS)) if run.live.any()]
    lived = [number for run in runs for number in compress(run.numbers, run.live[:, 0])]
    if not lived:
        return TieHistory(*ends, model.ties.threshold, [], None, None)
    start = max(len(lived) - (slices or len(lived)), 0)
    if slices and showing in lived[:start]:
        start = max(lived.index(showing) - slices // 2, 0)
    shown = lived[start:][:slices]
    steps = [step for run in runs for step in _steps(run.since(shown[0]), shown[-1])]
    return TieHistory(*ends, model.ties.threshold, steps, lived[0], lived[-1])


def _steps(run: TieRun, last: int) -> Iterator[Step]:
    rows, channels = run.live[:, 0] & (np.array(run.numbers) <= last), run.model.channels
    states, prior = run.states().head(int(rows.sum())), run.prior()[rows]
    for posterior, alpha, beta, contacts, covered in zip(
        _ties(run.model, states, run.monitored[rows, 0]),
        prior.alpha.tolist(),
        prior.beta.tolist(),
        run.contacts[rows, 0].astype(int).tolist(),
        run.covered[rows, 0].tolist(),
        strict=True,
    ):
        yield Step(posterior, alpha, beta, *(dict(zip(channels, each, strict=True)) for each in (contacts, covered)))


def latest_among(published: Published, ids: list[str]) -> list[Tie]:
    """Exact, even for long-silent ties whose stored properties lag, and while an update has moved some ahead."""
    stored = published.graph.columns("ties/among", TIE_STATE, ids=ids)
    if stored.is_empty() or not published.slice:
        return []
    if (stored["slice"] > published.slice).any():
        return replayed(published, stored.select(PAIR), published.slice)
    model = published.model
    records = FactReader(published.graph, model).coverage(
        model.channels, published.slice, published.slice, ends_of(stored)
    )
    state = dormancy.wake(model, stored, records, published.slice)
    return _ties(model, state, coverage.covered(model.calendar, model.channels, records, state, published.slice))


def replayed(published: Published, pairs: pl.DataFrame, first: int) -> list[Tie]:
    """The pairs' ties in every slice from `first` on."""
    runs = (run.since(first) for run in _replay(published, pairs) if run.numbers[-1] >= first)
    return [tie for run in runs for tie in _ties(run.model, run.states(), run.monitored[run.live])]


def _strength(tie: Tie) -> tuple[float, str, str]:
    return -tie.mean, tie.a, tie.b


def _replay(published: Published, pairs: pl.DataFrame) -> Iterable[TieRun]:
    return History(published.graph, published.store).ties(pairs, published.slice) if len(pairs) else ()


def _ties(model: Model, states: pl.DataFrame, monitored: Floats) -> list[Tie]:
    rows = zip(tie_table(model, states).to_dicts(), monitored, strict=True)
    return [MonitoredTie(**row, channels=list(compress(model.channels, shares))) for row, shares in rows]
