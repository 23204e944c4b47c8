"""Ties: a suspect's, and the history of one."""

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
from forewarn.model.ties.step import PAIR, TIE_STATE, TieSlice, tie_table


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
def history(desk: Desk, a: str, b: str) -> TieHistory:
    """Replayed from the records and the model as they are now."""
    published, (a, b) = Published(desk), sorted((a, b))
    ends, model = (published.person(a), published.person(b)), published.store.model
    if a == b:
        raise NotFoundError("A tie joins two different suspects.")
    live = [step for step in _replay(published, pl.DataFrame({"a": [a], "b": [b]}, PAIRS)) if step.live.any()]
    steps = [
        Step(
            posterior,
            float(step.prior.alpha[0]),
            float(step.prior.beta[0]),
            dict(zip(model.channels, map(int, step.contacts[0]), strict=True)),
            dict(zip(model.channels, step.covered[0].tolist(), strict=True)),
        )
        for step, posterior in zip(live, _of_steps(model, live), strict=True)
    ]
    return TieHistory(*ends, model.ties.threshold, steps)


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
    return _of_steps(published.store.model, [step for step in _replay(published, pairs) if step.number >= first])


def _strength(tie: Tie) -> tuple[float, str, str]:
    return -tie.mean, tie.a, tie.b


def _replay(published: Published, pairs: pl.DataFrame) -> list[TieSlice]:
    return (
        list(History(published.graph, published.store).ties(pairs, published.slice))
        if published.slice and len(pairs)
        else []
    )


def _of_steps(model: Model, steps: list[TieSlice]) -> list[Tie]:
    if not steps:
        return []
    monitored = np.vstack([step.monitored[step.live] for step in steps])
    return _ties(model, pl.concat(step.state() for step in steps), monitored)


def _ties(model: Model, states: pl.DataFrame, monitored: Floats) -> list[Tie]:
    rows = zip(tie_table(model, states).to_dicts(), monitored, strict=True)
    return [MonitoredTie(**row, channels=list(compress(model.channels, shares))) for row, shares in rows]
