"""Steps ties through a run of slices. Every tie figure in Forewarn comes from `run_ties`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from forewarn.model import coverage
from forewarn.model.arrays import Flags, Floats, latest, positions
from forewarn.model.population import Population
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.ties import gamma
from forewarn.model.ties.declared import Declarations
from forewarn.model.ties.gamma import Weights
from forewarn.model.ties.states import PAIR, TIE_STATE, TieStates, tie_table, weights_of, with_weights
from forewarn.model.ties.summaries import TrafficLog, summarise, undirected

NEW_KIND = "observed"
# Slices times pairs. One pair's years are then worked out at once, and a shard's slices one by one.
ROWS_AT_ONCE = 40_000


@dataclass(frozen=True)
class TieSlice:
    """One slice's step for every pair of the run. Only rows that are `live` are ties."""

    model: Model
    number: int
    pairs: pl.DataFrame  # a, b, kind, discount
    live: Flags
    began: Flags
    opening: Floats  # the declared alpha and beta of each tie that began, or NaN
    before: Weights
    delta: Floats
    prior: Weights
    contacts: Floats
    s: Floats
    monitored: Floats  # what the coverage records say, before a contact overrules them
    covered: Floats
    posterior: Weights

    @property
    def continuing(self) -> Flags:
        """The ties that began in an earlier slice, and so had a forecast for this one."""
        return self.live & ~self.began

    def forecast(self) -> tuple[Floats, Floats]:
        return gamma.forecast(self.model, self.prior, self.covered, self.number)

    def state(self) -> TieStates:
        return with_weights(self.pairs.filter(self.live), self.posterior[self.live], self.number)

    def table(self) -> pl.DataFrame:
        return tie_table(self.model, self.state())


@dataclass(frozen=True)
class TieRun:
    """Some slices in a row. Its arrays are those of a TieSlice, with the slice as their first axis."""

    model: Model
    numbers: range
    declared: Declarations
    in_force: Flags  # whether each pair's declaration is
    live: Flags
    began: Flags
    delta: Floats
    contacts: Floats
    s: Floats
    monitored: Floats
    covered: Floats
    weights: Weights  # a row a pair: those before the run, and then each slice's posteriors

    @property
    def before(self) -> Weights:
        return self.weights[: self.live.size]

    @property
    def posterior(self) -> Weights:
        return self.weights[self.live.shape[1] :]

    def prior(self) -> Weights:
        opening = self.declared.priors(self.began, self.in_force)
        return gamma.prior_of(self.model, self.before, self.delta.ravel(), self.began.ravel(), opening)

    def since(self, number: int) -> "TieRun":
        """The part from that slice on, which may be empty."""
        skipped = min(max(number - self.numbers.start, 0), len(self.numbers))
        arrays: dict[str, Any] = {
            name: one[skipped:] for name, one in vars(self).items() if isinstance(one, np.ndarray)
        }
        weights = self.weights[skipped * self.live.shape[1] :]
        return replace(self, numbers=self.numbers[skipped:], weights=weights, **arrays)

    def at(self, number: int) -> TieSlice:
        t, count = self.numbers.index(number), self.live.shape[1]
        began, in_force = self.began[t], self.in_force[t]
        pairs, opening = self.declared.described(np.ones_like(began), in_force), self.declared.priors(began, in_force)
        before, posterior = (self.weights[at * count : (at + 1) * count] for at in (t, t + 1))
        prior = gamma.prior_of(self.model, before, self.delta[t], began, opening)
        return TieSlice(
            self.model, number, pairs, self.live[t], began, opening, before, self.delta[t], prior,
            self.contacts[t], self.s[t], self.monitored[t], self.covered[t], posterior,
        )  # fmt: skip

    def states(self) -> TieStates:
        """Every slice's live ties, the earliest slice first."""
        numbers = self.numbers.start + np.nonzero(self.live)[0]
        return with_weights(
            self.declared.described(self.live, self.in_force), self.posterior[self.live.ravel()], numbers
        )


def step_ties(model: Model, facts: Facts, first: int, last: int, state: TieStates | None = None) -> Iterator[TieSlice]:
    """`run_ties`, a slice at a time."""
    return steps_of(run_ties(model, facts, first, last, state), first)


def steps_of(runs: Iterable[TieRun], since: int) -> Iterator[TieSlice]:
    return (run.at(number) for run in runs for number in run.numbers if number >= since)


def states_of(runs: Iterable[TieRun], since: int) -> TieStates:
    """The live ties of every slice from `since` on."""
    parts = [run.since(since).states() for run in runs if run.numbers[-1] >= since]
    return pl.concat(parts) if parts else pl.DataFrame(schema=TIE_STATE)


def run_ties(model: Model, facts: Facts, first: int, last: int, state: TieStates | None = None) -> Iterator[TieRun]:
    """Slices `first` to `last`, from the `state` at the end of the slice before.

    On a `difference` channel, `facts` must hold that earlier slice's contacts too.
    """
    state = pl.DataFrame(schema=TIE_STATE) if state is None else state
    calendar = model.calendar
    contacts = undirected(calendar.sliced(facts.contacts).filter(pl.col("slice").is_between(first - 1, last)))
    others = pl.concat([facts.ties.select(PAIR), contacts.select(PAIR)]).unique().join(state, PAIR, how="anti")
    pairs = pl.concat([state.select(*PAIR, "kind", "discount"), others.sort(PAIR)], how="diagonal")
    pairs = pairs.with_columns(pl.col("kind").fill_null(NEW_KIND)).rechunk()
    log = TrafficLog(model, contacts.join(pairs.select(PAIR).with_row_index("row"), PAIR), len(pairs))
    declared = Declarations(model, pairs, facts.ties)
    people = pl.concat([pairs["a"], pairs["b"]]).unique()
    population = Population(calendar, people, facts.suspects)
    a, b = positions(pairs["a"], people), positions(pairs["b"], people)

    was_live, was_in_force = np.arange(len(pairs)) < len(state), np.zeros(len(pairs), dtype=bool)
    weights = gamma.start(model, *np.zeros((2, len(pairs)))).put(was_live, weights_of(model, state))
    total_before = log.over(range(first - 1, first)).total
    at_once = max(ROWS_AT_ONCE // max(len(pairs), 1), 1)
    for start in range(first, last + 1, at_once):
        numbers = range(start, min(start + at_once, last + 1))
        present, joining = population.over(numbers)
        together = present[:, a] & present[:, b]
        unbroken = together & ~joining[:, a] & ~joining[:, b]
        known = together & (declared.first <= np.array(numbers)[:, None])
        in_force = np.logical_or.accumulate(known, axis=0) | was_in_force

        traffic = log.over(numbers)
        shares = coverage.covered_in(calendar, model.channels, facts.coverage, pairs, numbers)
        covered = coverage.despite_gaps(shares, traffic.contacts > 0)
        totals_before = np.concatenate([total_before, traffic.total[:-1]])
        s = summarise(model, traffic, totals_before * unbroken[:, :, None]) * (covered > 0)

        # A tie lives from a declaration or a contact until one of its ends leaves, or joins afresh.
        begins = np.vstack([was_live, together & (known | s.any(axis=2))])
        lives = latest(begins) >= latest(np.vstack([np.ones_like(was_live), ~unbroken]))
        live, began = lives[1:], lives[1:] & ~(lives[:-1] & unbroken)
        own, opening = declared.discounts(in_force), declared.priors(began, in_force)
        weights, delta = gamma.through(model, weights, own, began, opening, s, covered)
        yield TieRun(
            model, numbers, declared, in_force, live, began, delta, traffic.contacts, s, shares, covered, weights
        )
        weights, total_before = weights[len(numbers) * len(pairs) :], traffic.total[-1:]
        was_live, was_in_force = live[-1], in_force[-1]
