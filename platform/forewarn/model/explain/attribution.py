"""Splits a change in the log-odds of threat into parts that add up to it exactly."""

from dataclasses import dataclass, replace

import numpy as np

from forewarn.model.arrays import Floats, Ints
from forewarn.model.cells import filter as cell_filter
from forewarn.model.cells.filter import CellSlice
from forewarn.model.suspects import evidence
from forewarn.model.suspects.evidence import Observed
from forewarn.model.suspects.filter import Filter
from forewarn.model.suspects.step import SuspectSlice

# The evidence is let in by this many instalments, so that the order of the tasks hardly matters.
INSTALMENTS = 16
# Keeps the log-odds of a state that is ruled out finite.
_LEAST_MASS = 1e-300


@dataclass(frozen=True)
class FilterStep:
    """One slice of one filter, a suspect's or a cell's."""

    filter: Filter
    number: int
    profile: int
    before: Floats  # zeros where the filter starts
    prior: Floats
    log_ratios: Floats
    spent: Floats  # those of the span's earlier slices
    belief: Floats
    people: list[str]
    # These have a row for each of `people`, and are as in a SuspectSlice.
    observed: Observed
    so_far: Observed
    earlier: Observed | None

    @classmethod
    def of_suspect(cls, step: SuspectSlice, row: int) -> "FilterStep":
        before = step.before.belief[row] * ~step.joining[row]
        data = _data_of(step, np.array([row]))
        spent = evidence.log_ratios(step.filter.model, data[2])[0] if data[2] else 0 * step.log_ratios[row]
        stages = before, step.prior[row], step.log_ratios[row], spent, step.after.belief[row]
        return cls(step.filter, step.number, step.profile[row], *stages, [step.ids[row]], *data)

    @classmethod
    def of_cell(cls, step: CellSlice) -> "FilterStep":
        """Of the first cell of the step."""
        suspects, rows = step.suspects, step.members[0][step.members[0] >= 0]
        spent = 0 * step.log_ratios[0] if step.spent is None else step.spent[0]
        stages = step.before[0], step.prior[0], step.log_ratios[0], spent, step.belief[0]
        people = suspects.ids.gather(rows).to_list()
        return cls(suspects.filter, suspects.number, step.profile[0], *stages, people, *_data_of(suspects, rows))

    @property
    def starts(self) -> bool:
        return not self.before.any()

    @property
    def origin(self) -> Floats:
        """The belief from which this slice moves on. No transition comes before a first update."""
        return self.prior if self.starts else self.before

    def threat(self, belief: Floats) -> float:
        return float(self.filter.chains[self.profile].threat(belief[None])[0])

    def log_odds(self, beliefs: Floats) -> Floats:
        """Both masses are summed, since 1 - threat has no digits left near certainty."""
        chain = self.filter.chains[self.profile]
        states = chain.probabilities(np.atleast_2d(beliefs))
        dangerous, safe = (np.log(np.maximum(states @ w, _LEAST_MASS)) for w in (chain.dangerous, 1 - chain.dangerous))
        return np.asarray(dangerous - safe)


def _data_of(step: SuspectSlice, rows: Ints) -> tuple[Observed, Observed, Observed | None]:
    return step.observed[rows], step.so_far[rows], step.earlier[rows] if step.earlier else None


def from_time(step: FilterStep) -> float:
    return float(step.log_odds(step.prior)[0] - step.log_odds(step.origin)[0])


def from_tasks(step: FilterStep) -> Floats:
    """Each task's share of the move from prior to posterior.

    Tasks interact, so each is let in by small instalments in turn, and credited with the moves that it makes. The
    moves telescope. Taking the turns forwards and backwards, and averaging, gives equal tasks equal shares.
    """
    count = len(step.log_ratios)
    shares = np.zeros(count)
    for order in (np.arange(count), np.arange(count)[::-1]):
        turns = np.tile(order, INSTALMENTS)
        let_in = np.vstack([np.zeros(count), np.eye(count)[turns].cumsum(axis=0) / INSTALMENTS])
        profile, prior = np.full(len(let_in), step.profile), np.tile(step.prior, (len(let_in), 1))
        spent = np.tile(step.spent, (len(let_in), 1))
        posteriors = step.filter.update(profile, prior, spent + let_in * (step.log_ratios - spent), spent)
        moves = np.diff(step.log_odds(posteriors))
        np.add.at(shares, turns, moves / 2)
    return np.where(step.log_ratios == step.spent, 0, shares)


def from_units(step: FilterStep, shares: Floats) -> tuple[Floats, Floats]:
    """What one unit of an activity (people x observables x tasks) or of a judgement's log ratio (people x tasks) added.

    Before its bound, a task's log lambda is a sum over both, so its share is handed down in proportion. The rest
    of the share is what a slice with nothing seen brings.
    """
    model, observed = step.filter.model, step.so_far
    members: Ints = np.arange(len(step.people))[None]
    raw = np.nan_to_num(cell_filter.combined_raw(model, observed, members)[0])
    if step.earlier:
        raw -= np.nan_to_num(cell_filter.combined_raw(model, step.earlier, members)[0])
    deciding = np.mean(
        [place[0] == members.T for place in cell_filter.deciding_members(model, observed, members)], axis=0
    )
    pooled = np.array([task.combine == "pooled" for task in model.tasks.values()], dtype=bool)
    judged = np.where(pooled, 1, deciding) * np.divide(shares, raw, out=np.zeros_like(raw), where=raw != 0)
    together = _slopes(step, cell_filter.pool(observed, members), step.observed.totals.sum(axis=0, keepdims=True))
    slopes = np.where(pooled, together, _slopes(step, observed, step.observed.totals))
    return slopes * judged[:, None, :], judged


def _slopes(step: FilterStep, observed: Observed, latest: Floats) -> Floats:
    """Rows x observables x tasks: how far each of the `latest` units, on average, moved a task's raw log lambda."""
    model = step.filter.model
    rows, count = observed.totals.shape
    again = observed[np.repeat(np.arange(rows), count)]
    units = np.where(latest == 0, -1, latest).reshape(-1, 1)
    own = np.tile(np.eye(count, dtype=bool), (rows, 1))
    totals = again.totals - units * own
    less = replace(again, totals=totals, events=np.where(own, totals, again.events))
    moved = (evidence.raw_log_ratios(model, again) - evidence.raw_log_ratios(model, less)) / units
    return np.nan_to_num(moved).reshape(rows, count, len(model.tasks))
