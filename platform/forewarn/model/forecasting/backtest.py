"""Scores a model's forecasts one slice ahead, beside the paper's model and two plain baselines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.special import expit

from forewarn.errors import InputError
from forewarn.model.arrays import Floats
from forewarn.model.forecasting.record import Record, with_ties
from forewarn.model.forecasting.scores import Forecasts, Score
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.spec.ties import Ties
from forewarn.model.ties.states import PAIR
from forewarn.model.ties.step import TieSlice, run_ties, steps_of

PAPERS_DISCOUNT = 0.7
THIS, PAPER, RUNNING, WEIGHTED = "this model", f"paper, discount {PAPERS_DISCOUNT}", "running mean", "weighted mean"


@dataclass(frozen=True)
class Backtest:
    first: int
    last: int
    scores: dict[str, Score]
    notes: list[str]


def forecast_table(model: Model, facts: Facts, first: int, last: int) -> Iterator[pl.DataFrame]:
    """A row for each channel of each tie that began in an earlier slice."""
    channels = pl.DataFrame({"channel": list(model.channels)})
    for step in _steps(model, facts, first, last):
        made = Forecasts.of(step)
        rows = step.pairs.filter(step.continuing).select(pl.lit(step.number).alias("slice"), *PAIR)
        yield (
            rows.join(channels, how="cross", maintain_order="left_right")
            .with_columns(observed=made.s.ravel(), mean=made.mean.ravel(), size=made.size.ravel())
            .sort(PAIR, maintain_order=True)
        )


def backtest(model: Model, facts: Facts, first: int, last: int) -> Backtest:
    """Scores slices `first` to `last`. The baselines are fitted on the slices before."""
    tallies = pl.DataFrame([Forecasts.of(step).tally() for step in _steps(model, facts, first, last)])
    if tallies.is_empty() or not tallies["forecasts"].sum():
        latest = f"The last contact is in slice {last}" if last else "There is no contact"
        raise InputError(
            f"There is nothing to score from slice {first} on. {latest}, and a forecast needs a monitored tie that "
            "began in an earlier slice. Add contacts, or give an earlier --from."
        )
    notes = []
    if fractional := int(tallies["fractional"].sum()):
        notes.append(f"{fractional:,} summaries are not whole numbers, so a count likelihood is only approximate.")
    if scaled := [name for name, channel in model.channels.items() if channel.max is not None]:
        notes.append(
            f"A count likelihood is only approximate for scaled channels ({', '.join(scaled)}), "
            "and losses can be compared only between models with the same `max`."
        )

    paper = model.model_copy(update={"ties": Ties(discount=PAPERS_DISCOUNT, kinds=model.ties.kinds)})
    facts = replace(facts, ties=facts.ties.with_columns(discount=pl.lit(None, pl.Float64)))
    record = Record.of(paper, facts, max(first - 1, 1))
    if not record.observed.any():
        record = Record.of(paper, facts, last)
        notes.append(
            "No earlier slices could fit the baselines, so they saw the slices that they are scored on. "
            "For a fair test, give `fit --until` and `backtest --from` the same time."
        )

    def score(rival: Model, adjust: Callable[[Forecasts], Forecasts] = lambda made: made) -> Score:
        steps = _steps(rival, facts, first, last)
        return Score.of(pl.DataFrame([adjust(Forecasts.of(step)).tally() for step in steps]))

    scores = {THIS: Score.of(tallies), PAPER: score(paper)}
    for name in (RUNNING, WEIGHTED):
        baseline = _Baseline.fit(paper, record, forgets=name == WEIGHTED)
        scores[name] = score(baseline.model, baseline.adjust)
    return Backtest(first, last, scores, notes)


def _steps(model: Model, facts: Facts, first: int, last: int) -> Iterator[TieSlice]:
    return steps_of(run_ties(model, facts, 1, last), first)


@dataclass(frozen=True)
class _Baseline:
    """A tie's mean so far, plus a floor, in a negative binomial of one size for all.

    The paper's posterior mean is the exponentially weighted mean, and at discount 1 the running mean.
    """

    model: Model
    floor: float
    size: float

    @classmethod
    def fit(cls, paper: Model, record: Record, forgets: bool) -> "_Baseline":
        def at(x: Floats) -> _Baseline:
            discount = float(expit(x[2])) if forgets else 1.0
            return cls(with_ties(paper, discount=discount), float(np.exp(x[0])), float(np.exp(x[1])))

        def forecasts(x: Floats) -> tuple[Floats, Floats]:
            baseline = at(x)
            return baseline._widen(record.forecasts(baseline.model)[0])

        usual = (record.observed * record.weights).sum() / max(record.weights.sum(), 1)
        guess = [np.log(usual or 1e-3), -2, 1][: 2 + forgets]
        return at(record.best(forecasts, guess, [4] * len(guess))[0])

    def adjust(self, made: Forecasts) -> Forecasts:
        mean, size = self._widen(made.mean)
        return replace(made, mean=mean, size=size)

    def _widen(self, mean: Floats) -> tuple[Floats, Floats]:
        return mean + self.floor, np.full_like(mean, self.size)
