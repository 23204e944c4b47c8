"""What a pair's recent contact says: whether it looks like that of a cell's members, or like any other tie's.

Only which slices had any contact counts, so no channel's scale, unit or threshold plays a part.
"""

import math
from copy import copy
from typing import Self

import numpy as np
import polars as pl
from scipy import special

from forewarn.model import coverage
from forewarn.model.arrays import Floats, positions
from forewarn.model.population import Population
from forewarn.model.records import Facts, Pairs
from forewarn.model.spec import Model
from forewarn.model.spec.chance import BetaPrior, Chance
from forewarn.model.suspects.onsets import onsets_at
from forewarn.model.ties.summaries import shares, undirected

# A cell's tie began with the plot, grew from an ordinary one then, was steady all along, or looks ordinary.
BEGAN, GREW, STEADY, ORDINARY = 0.4, 0.1, 0.4, 0.1
# Ordinary ties begin too: this share of them, at any time in the window.
NEW_ORDINARY = 0.05


def window_start(model: Model, number: int) -> int:
    """The first slice whose contacts bear on slice `number`."""
    return max(number - model.chance.window + 1, 1) if model.chance else number


def log_pattern(prior: BetaPrior, with_contact: Floats, without: Floats) -> Floats:
    """The log probability of one sequence of slices with and without contact."""
    alpha, beta = prior.alpha, prior.beta
    return np.asarray(special.betaln(alpha + with_contact, beta + without) - special.betaln(alpha, beta))


class ContactLog:
    """In which slices each pair of `facts.contacts` had contact, and in which it had none.

    It serves the `slices` given. What lies up to the retention `horizon` is unknown, and no silence.
    """

    def __init__(self, model: Model, facts: Facts, slices: range, horizon: int = 0) -> None:
        first, last = max(window_start(model, slices[0]), horizon + 1), slices[-1]
        self._model, self._first, self.slices = model, first, slices
        contacts = undirected(model.calendar.sliced(facts.contacts)).filter(
            pl.col("slice").is_between(first, last), pl.col("channel").is_in(list(model.channels))
        )
        self.pairs = contacts.select("a", "b").unique().sort("a", "b")
        contacts = contacts.join(self.pairs.with_row_index("row"), ["a", "b"])
        contacts = contacts.with_columns(share=shares(contacts)).sort("share")
        self._seen = np.zeros((len(self.pairs), last - first + 1))
        place = contacts["row"].to_numpy(), contacts["slice"].to_numpy() - first
        np.add.at(self._seen, place, contacts["share"].to_numpy())
        self._seen = np.minimum(self._seen, 1)

        people = pl.concat([self.pairs["a"], self.pairs["b"]]).unique()
        population, (a, b) = Population(model.calendar, people, facts.suspects), self.pairs
        ends = positions(a, people), positions(b, people)
        numbers = range(first, last + 1)
        covered = coverage.covered_in(model.calendar, model.channels, facts.coverage, self.pairs, numbers)
        heard, (present, _) = np.zeros(covered.shape, dtype=bool), population.over(numbers)
        heard[place[1], place[0], positions(contacts["channel"], list(model.channels))] = True
        watched = coverage.despite_gaps(covered, heard).max(axis=2, initial=0)
        self._silent = (watched * present[:, ends[0]] * present[:, ends[1]]).T * (1 - self._seen)

    def only(self, pairs: Pairs) -> Self:
        rows = self.pairs.with_row_index("row").join(pairs, ["a", "b"], how="semi")["row"].sort().to_numpy()
        part = copy(self)
        part.pairs, part._seen, part._silent = self.pairs[rows], self._seen[rows], self._silent[rows]
        return part

    def heard(self, number: int) -> pl.DataFrame:
        """The pairs with contact in a slice's window: a, b, and in how many `slices`."""
        slices = self._seen[:, self._window(number)].sum(axis=1)
        return self.pairs.with_columns(slices=slices).filter(slices > 0)

    def at(self, number: int) -> tuple[pl.DataFrame, Floats]:
        """Those pairs, and their factor for each onset."""
        rules, window = self._model.chance, self._window(number)
        assert rules is not None
        slices = self._seen[:, window].sum(axis=1)
        rows, starts = slices > 0, _starts(self._first + window.start, number)
        factors = _factors(rules, self._seen[rows, window], self._silent[rows, window], starts)
        # Those who only met in a crowd may never have spoken.
        return self.heard(number), factors * np.minimum(slices[rows, None], 1)

    def _window(self, number: int) -> slice:
        return slice(max(window_start(self._model, number) - self._first, 0), number + 1 - self._first)


def _starts(first: int, number: int) -> Floats:
    """Slices of the window x onsets: when a tie begins, which is near the onset. The first row has all before it."""
    onsets = onsets_at(number)
    slack = np.maximum(np.diff(onsets, append=number + 1) / 2, 1)
    slices = np.arange(1, number + 1)
    nearness = np.exp(-np.abs(slices[:, None] - onsets) / slack)
    starts: Floats = np.vstack([nearness[:first].sum(axis=0), nearness[first:]]) / nearness.sum(axis=0)
    starts[:, 0] = np.arange(len(starts)) == 0  # the first onset stands for a start before the records
    return starts


def _factors(rules: Chance, seen: Floats, silent: Floats, starts: Floats) -> Floats:
    """Pairs x onsets: a cell's tie against an ordinary one."""
    seen_before, silent_before = (np.cumsum(slices, axis=1) - slices for slices in (seen, silent))
    all_seen, all_silent = (slices.sum(axis=1, keepdims=True) for slices in (seen, silent))
    whole = log_pattern(rules.ordinary, all_seen, all_silent)
    later = log_pattern(rules.in_cell, all_seen - seen_before, all_silent - silent_before) - whole
    began = np.exp(later) * (seen_before == 0)
    grew = np.exp(later + log_pattern(rules.ordinary, seen_before, silent_before))
    ordinary = 1 - NEW_ORDINARY + NEW_ORDINARY * began.mean(axis=1, keepdims=True)
    factors: Floats = ((BEGAN * began + GREW * grew) @ starts + STEADY * began[:, :1]) / ordinary + ORDINARY
    return factors


def possible_partners(rules: Chance) -> float:
    """`partners`, with the ordinary ties that happened to be silent throughout the window."""
    return rules.partners / -math.expm1(float(log_pattern(rules.ordinary, np.array(0.0), np.array(rules.window))))
