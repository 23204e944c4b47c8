"""What happened to some ties, as arrays, so that a search can replay it under hundreds of models."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import polars as pl
from scipy import optimize

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.forecasting import scores
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.ties import gamma
from forewarn.model.ties.states import PAIR
from forewarn.model.ties.step import step_ties
from forewarn.model.ties.summaries import undirected

# Beyond this many slices x ties x channels, a sample of the ties stands for them all.
BUDGET = 250_000
FEWEST_SAMPLED = 500
# The search: how far from its guess it may go, its finite difference, and the gain in total loss that ends it.
REACH, NUDGE, FLAT = 12, 1e-6, 0.02


def with_ties(model: Model, **keys: object) -> Model:
    return model.model_copy(update={"ties": model.ties.model_copy(update=keys)})


def sample_of(model: Model, facts: Facts, last: int) -> Facts:
    """The facts up to a slice, of as many pairs as the budget allows. Nothing later affects the choice."""
    contacts = undirected(model.calendar.sliced(facts.contacts).filter(pl.col("slice") <= last))
    declared = facts.ties.filter(model.calendar.first_slices(facts.ties["from"]) <= last)
    pairs = pl.concat([declared.select(PAIR), contacts.select(PAIR)]).unique().sort(PAIR)
    most = max(BUDGET // (last * max(len(model.channels), 1)), FEWEST_SAMPLED)
    if len(pairs) > most:
        pairs = pairs[np.random.default_rng(0).choice(len(pairs), most, replace=False)]
    return replace(facts, ties=declared.join(pairs, PAIR, how="semi"), contacts=contacts.join(pairs, PAIR, how="semi"))


@dataclass(frozen=True)
class Record:
    """Arrays of slices x ties, some with a third axis. Ties with the same history share a column."""

    began: Flags
    opening: Floats  # alpha and beta, where a declared tie began
    own: Floats
    s: Floats
    covered: Floats
    scored: Flags
    copies: Ints  # how many ties each column stands for

    @classmethod
    def of(cls, model: Model, facts: Facts, last: int) -> "Record":
        """Slices 1 to `last`."""
        slices = []
        for step in step_ties(model, sample_of(model, facts, last), 1, last):
            opening = np.full((len(step.pairs), 2), np.nan)
            opening[step.began] = step.opening
            scored = step.continuing[:, None] & (step.monitored > 0)
            own = step.pairs["discount"].to_numpy()
            slices.append(np.column_stack([step.began, opening, own, step.s, step.covered, scored]))
        table = np.stack(slices, axis=1)
        histories = np.nan_to_num(table, nan=-1).reshape(len(table), last * table.shape[2])
        _, rows, copies = np.unique(histories, axis=0, return_index=True, return_counts=True)
        table = table[rows].swapaxes(0, 1)
        s, covered, watched = (part.copy() for part in np.split(table[:, :, 4:], 3, axis=2))
        return cls(table[:, :, 0] > 0, table[:, :, 1:3], table[:, :, 3].copy(), s, covered, watched > 0, copies)

    def until(self, last: int) -> "Record":
        """Only slices 1 to `last`."""
        by_slice = ("began", "opening", "own", "s", "covered", "scored")
        return replace(self, **{name: getattr(self, name)[:last] for name in by_slice})

    def scored_after(self, last: int) -> "Record":
        """The same history, judged only on the slices after `last`."""
        return replace(self, scored=self.scored & (np.arange(len(self.scored)) >= last)[:, None, None])

    @property
    def forecast_slices(self) -> Ints:
        """The numbers of the slices that have a forecast."""
        return np.flatnonzero(self.scored.any(axis=(1, 2))) + 1

    @property
    def heard(self) -> int:
        """How many forecasts met a contact."""
        return int(self.weights[self.observed > 0].sum())

    @property
    def observed(self) -> Floats:
        return self.s[self.scored]

    @property
    def weights(self) -> Ints:
        """How many forecasts each of `observed` stands for."""
        return np.broadcast_to(self.copies[:, None], self.scored.shape)[self.scored]

    def loss(self, model: Model) -> float:
        return float((scores.loss(self.observed, *self.forecasts(model)) * self.weights).sum())

    def forecasts(self, model: Model) -> tuple[Floats, Floats]:
        """The mean and size for each of `observed`. `model` may differ from the record's in [ties] alone."""
        mean, size = np.empty_like(self.s), np.empty_like(self.s)
        weights = gamma.start(model, *np.zeros((2, len(self.copies))))
        for t, began in enumerate(self.began):
            delta = gamma.discounts(model, weights, self.own[t])
            prior = gamma.prior_of(model, weights, delta, began, self.opening[t, began])
            mean[t], size[t] = gamma.forecast(model, prior, self.covered[t], t + 1)
            weights = gamma.update(model, prior, self.s[t], self.covered[t])
        return mean[self.scored], size[self.scored]

    def best(
        self,
        forecasts: Callable[[Floats], tuple[Floats, Floats]],
        guess: Sequence[float],
        spread: Sequence[float],
        start: Sequence[float] | None = None,
    ) -> tuple[Floats, float]:
        """The parameters with the least total loss, and that loss.

        A normal prior around `guess` holds those on which the data say little.
        """
        observed, weights = self.observed, self.weights
        centre, precision = np.array(guess, dtype=float), 1 / np.square(spread)

        @lru_cache(maxsize=1)
        def losses(*x: float) -> Floats:
            return scores.loss(observed, *forecasts(np.clip(x, centre - REACH, centre + REACH)))

        def total(x: Floats) -> float:
            return float((losses(*x) * weights).sum())

        @lru_cache(maxsize=1)
        def slopes(*x: float) -> Floats:
            """Parameters x forecasts."""
            here = losses(*x)
            return np.array([losses(*nudged) - here for nudged in x + NUDGE * np.eye(len(x))]) / NUDGE

        values = [np.inf]

        def until_flat(intermediate_result: optimize.OptimizeResult) -> None:
            if 0 < values[-1] - intermediate_result.fun < FLAT:
                raise StopIteration
            values.append(intermediate_result.fun)

        found = optimize.minimize(  # type: ignore[call-overload]
            lambda x: total(x) + (precision * (x - centre) ** 2).sum() / 2,
            np.array(start or guess, dtype=float),
            jac=lambda x: (slopes(*x) * weights).sum(axis=1) + precision * (x - centre),
            # The slopes' outer product stands in for the curvature (BHHH), and costs no further replay.
            hess=lambda x: np.einsum("in,jn->ij", slopes(*x) * weights, slopes(*x)) + np.diag(precision),
            method="trust-exact",
            callback=until_flat,
            options={"maxiter": 60, "gtol": 0.05},
        )
        x = np.clip(found.x, centre - REACH, centre + REACH)
        return x, total(x)
