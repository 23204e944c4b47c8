"""Fits the [ties] table by predictive likelihood: the loss of each channel's forecast, one slice ahead."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from scipy.special import expit, logit

from forewarn.model.arrays import Floats
from forewarn.model.forecasting import scores
from forewarn.model.forecasting.record import Record, with_ties
from forewarn.model.spec import Model
from forewarn.model.spec.ties import GammaPrior, LongRun, Ties

# The least that a fit rests on: forecasts that met a contact, slices with forecasts, and ties that contacts began.
FEWEST_HEARD, FEWEST_SLICES, FEWEST_NEW = 50, 3, 30
FEWEST_DAYS = 5
# Under this many slices, one odd slice can sway the fit, and long silences have not been seen.
SHORT = 10
EXTRAS = ("size_power", "long_run", "weekdays")
# The share of the slices, the latest, on which an optional key is tried after a fit to the rest.
HELD_OUT = 1 / 3


@dataclass(frozen=True)
class _Key:
    """A key of [ties], as unbounded numbers with a weak normal prior."""

    guess: list[float]
    spread: list[float]
    value: Callable[[Floats], Any]


def _keys(unit: float) -> dict[str, _Key]:
    """`unit` is the usual s of a slice with contact, so that the priors suit any scale."""

    def gamma(x: Floats) -> GammaPrior:
        return GammaPrior(alpha=math.exp(x[0]), beta=math.exp(x[1]))

    def long_run(x: Floats) -> LongRun:
        return LongRun(weight=math.exp(x[0]), discount=0.999 * float(expit(x[1])))

    vague = [math.log(0.03 * unit), math.log(0.5)]
    return {
        "discount": _Key([0], [1], lambda x: float(expit(x[0]))),
        "baseline": _Key(vague, [2, 2], gamma),
        "dispersion": _Key([math.log(unit)], [2], lambda x: 1 + math.exp(x[0])),
        "new_tie": _Key(vague, [2, 2], gamma),
        "size_power": _Key([0], [0.5], lambda x: 2 * float(expit(x[0]))),
        "long_run": _Key([math.log(0.05), logit(0.95)], [2, 1], long_run),
        "weekdays": _Key([0] * 7, [0.2] * 7, lambda x: (np.exp(x) / np.exp(x).mean()).tolist()),
    }


@dataclass(frozen=True)
class _Fit:
    model: Model
    numbers: dict[str, list[float]]
    loss: float


def fit_ties(model: Model, record: Record, warn: Callable[[str], None], extras: tuple[str, ...] = EXTRAS) -> Model:
    observed, weights = record.observed, record.weights
    heard, slices = record.heard, len(record.forecast_slices)
    if heard < FEWEST_HEARD or slices < FEWEST_SLICES:
        warn(
            f"[ties] stays as it was. Known ties had contact {heard} times in {slices} slices, "
            f"and a fit needs {FEWEST_HEARD} times and {FEWEST_SLICES} slices."
        )
        return model
    if slices < SHORT:
        warn(f"[ties] is fitted on only {slices} slices, and may well be too sure of itself. Fit again with more.")
    keys = _keys(float(np.average(observed, weights=weights * (observed > 0))))
    names = ["discount", "baseline", "dispersion"]
    new = int(((record.began & np.isnan(record.opening[:, :, 0]))[:-1] @ record.copies).sum())
    if new >= FEWEST_NEW:
        names.append("new_tie")
    else:
        warn(f"ties.new_tie stays as it was. Contacts began {new} ties, and a fit needs {FEWEST_NEW}.")
    day = timedelta(days=1)
    if model.calendar.length > day or slices * model.calendar.length < FEWEST_DAYS * day:
        extras = tuple(name for name in extras if name != "weekdays")
        if model.ties.weekdays:
            warn(f"ties.weekdays stays as it was. A fit needs forecasts on {FEWEST_DAYS} days.")

    plain = with_ties(model, **{name: Ties.model_fields[name].default for name in extras})
    guesses = {name: keys[name].guess for name in names}
    best, trial = _search(plain, record, keys, guesses), _Trial(plain, record, keys, guesses)
    for name in extras:
        richer = _search(plain, record, keys, best.numbers | {name: keys[name].guess})
        # The Bayesian information criterion: each further number must earn its place.
        if best.loss - richer.loss > len(keys[name].guess) * math.log(heard) / 2 and trial.admits(name):
            best = richer
    return _widened(best.model, record)


class _Trial:
    """Fits to the earlier slices alone. A key that suits the past can still forecast worse, as a changed week does."""

    def __init__(self, model: Model, record: Record, keys: dict[str, _Key], start: dict[str, list[float]]) -> None:
        slices = record.forecast_slices
        last = int(slices[-math.ceil(len(slices) * HELD_OUT) - 1])
        self._early, self._late = record.until(last), record.scored_after(last)
        self._model, self._keys, self._start = model, keys, start
        self._best: _Fit | None = None

    def admits(self, name: str) -> bool:
        """Whether one more key forecasts the later slices better than those admitted so far do without it."""
        if self._early.heard < FEWEST_HEARD:
            return False
        self._best = self._best or _search(self._model, self._early, self._keys, self._start)
        richer = _search(self._model, self._early, self._keys, self._best.numbers | {name: self._keys[name].guess})
        wins = self._late.loss(richer.model) < self._late.loss(self._best.model)
        if wins:
            self._best = richer
        return wins


def _search(model: Model, record: Record, keys: dict[str, _Key], start: dict[str, list[float]]) -> _Fit:
    edges = np.cumsum([len(numbers) for numbers in start.values()])[:-1]

    def split(x: Floats) -> dict[str, Floats]:
        return dict(zip(start, np.split(x, edges), strict=True))

    def model_at(x: Floats) -> Model:
        return with_ties(model, **{name: keys[name].value(part) for name, part in split(x).items()})

    x, loss = record.best(
        lambda x: record.forecasts(model_at(x)),
        guess=[number for name in start for number in keys[name].guess],
        spread=[number for name in start for number in keys[name].spread],
        start=[number for numbers in start.values() for number in numbers],
    )
    return _Fit(model_at(x), {name: part.tolist() for name, part in split(x).items()}, loss)


def _widened(model: Model, record: Record) -> Model:
    """The likelihood cares little for the far tail. Up to a doubled dispersion is spent on keeping it honest."""
    mean, size = record.forecasts(model)
    allowed = math.ceil(scores.SURPRISE * record.weights.sum())

    def surprises(factor: float) -> int:
        return int(record.weights[scores.tail(record.observed, mean, size / factor) < scores.SURPRISE].sum())

    factor = min(np.logspace(0, 1, 9, base=2).tolist(), key=lambda factor: max(surprises(factor), allowed))
    return with_ties(model, dispersion=model.ties.dispersion * factor)


def tempered_if_asked(model: Model, record: Record, asked: bool, warn: Callable[[str], None]) -> Model:
    """Unasked only under [chance]. On bursty traffic p_active stays so low that the older search finds no cell."""
    wanted = asked or model.ties.tempered
    if not _tempering_helps(model, record):
        if wanted:
            warn("ties.tempered is off, since the plain gamma forecasts this traffic as well.")
        return with_ties(model, tempered=False)
    if model.chance:
        return with_ties(model, tempered=True)
    if wanted:
        warn(
            "The ties are tempered, so cells may go unfound and raise no alert. "
            "Run `forewarn model check`, and lower candidates.active and the levels of the alerts on cells."
        )
        return with_ties(model, tempered=True)
    warn(
        "The ties' intervals and p_active are surer than their forecasts warrant. --temper widens them, "
        "but the levels for finding cells must then be chosen anew."
    )
    return model


def _tempering_helps(model: Model, record: Record) -> bool:
    """Tempering moves no forecast, so it is judged by what each tie's gamma would forecast unaided."""

    def loss(dispersion: float) -> float:
        return record.loss(with_ties(model, size_power=1.0, dispersion=dispersion))

    return loss(model.ties.dispersion) < loss(1.0) - math.log(record.weights.sum())
