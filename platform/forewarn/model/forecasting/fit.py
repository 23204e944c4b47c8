"""Every number that a case's own data can give, and the model file with those numbers in it."""

from collections.abc import Callable, MutableMapping
from typing import Any

import numpy as np
import polars as pl
import tomlkit

from forewarn.model import coverage
from forewarn.model.forecasting.fit_baselines import fit_baselines, fit_ordinary_ties
from forewarn.model.forecasting.fit_ties import EXTRAS, fit_ties, tempered_if_asked
from forewarn.model.forecasting.record import Record
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.step import step_suspects
from forewarn.model.ties.step import step_ties

Warn = Callable[[str], None]

# The fewest slices of a pair, or of a suspect, with something in them, on which a scale may rest.
FEWEST = 20
# A channel's `max` is this quantile of its positive summaries, so that a stray figure cannot set it.
TOP = 0.999
DIGITS = 4


def last_observed(model: Model, *observations: pl.DataFrame) -> int:
    """The slice of the latest observation; 0 with none."""
    return max(int(model.calendar.sliced(frame)["slice"].to_numpy().max(initial=0)) for frame in observations)


def fit(
    model: Model, facts: Facts, last: int | None, warn: Warn, extras: tuple[str, ...] = EXTRAS, temper: bool = False
) -> Model:
    """From slices 1 to `last`. By default each kind of data ends with its latest observation."""
    of_ties = last or max(last_observed(model, facts.contacts), 1)
    of_suspects = last or max(last_observed(model, facts.contacts, facts.activities), 1)
    model = _fit_observables(_fit_maxima(model, facts, of_ties, warn), facts, of_suspects, warn)
    if model.baselines:
        model = fit_baselines(model, facts, of_suspects, warn)
    if model.chance and model.channels:
        model = fit_ordinary_ties(model, facts, of_ties, warn)
    if not model.channels:
        return model
    record = Record.of(model, facts, of_ties)
    heard = np.flatnonzero(record.s.any(axis=(1, 2)))
    if len(heard) and (silent := of_ties - 1 - heard[-1]) > 2:
        warn(
            f"The last {silent} slices hold no contact, and count as silence. If the data end sooner, so must --until."
        )
    fitted = fit_ties(model, record, warn, extras)
    if fitted is model:
        return model
    if (record.observed % 1).any():
        warn("Some summaries are not whole numbers, so the count likelihood behind [ties] is only approximate.")
    return tempered_if_asked(fitted, record, temper, warn)


def _rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def _fit_maxima(model: Model, facts: Facts, last: int, warn: Warn) -> Model:
    if all(channel.max is None for channel in model.channels.values()):
        return model
    unscaled = {"max": None, "cap": False, "round": False}
    raw = model.model_copy(update={"channels": {n: c.model_copy(update=unscaled) for n, c in model.channels.items()}})
    s = np.vstack([step.s[step.s.any(axis=1)] for step in step_ties(raw, facts, 1, last)])
    channels = dict(model.channels)
    for (name, channel), column in zip(model.channels.items(), s.T, strict=True):
        seen = column[column > 0]
        if channel.max is None:
            continue
        if len(seen) < FEWEST:
            warn(f"channels.{name}.max stays as it was. There are {len(seen)} summaries, and a fit needs {FEWEST}.")
            continue
        top = _rounded(float(np.quantile(seen, TOP, method="higher")))
        channels[name] = channel.model_copy(update={"max": top})
        if not 0.5 < top / channel.max < 2:
            warn(
                f"channels.{name}.max goes from {channel.max:g} to {top:g}, which changes the unit of a tie's weight. "
                "Look again at ties.threshold and ties.kinds."
            )
    return model.model_copy(update={"channels": channels})


def _fit_observables(model: Model, facts: Facts, last: int, warn: Warn) -> Model:
    """A total over a covered share c has mean c * mean and variance c * deviation^2."""
    if model.baselines and all(observable.counts for observable in model.observables.values()):
        return model
    sums = np.zeros((5, len(model.observables)))
    for step in step_suspects(model, facts, 1, last) if len(facts.activities) else ():
        people = pl.DataFrame({"a": step.ids, "b": step.ids})
        # Not the step's own shares, which count a slice as monitored because something was seen in it.
        shares = coverage.covered(model.calendar, model.observables, facts.coverage, people, step.number)
        shares = shares * step.present[:, None]
        totals = step.observed.totals * (shares > 0)
        squares = np.divide(totals**2, shares, out=np.zeros_like(totals), where=shares > 0)
        sums += np.sum([shares > 0, totals != 0, shares, totals, squares], axis=1)
    observables, kept = dict(model.observables), []
    for name, (slices, seen, exposure, total, square) in zip(model.observables, sums.T, strict=True):
        if model.baselines and observables[name].counts:
            continue
        variance = (square - total**2 / exposure) / (slices - 1) if seen >= FEWEST else 0
        if variance <= 1e-12 * square:
            kept.append(name)
            continue
        fitted = {"mean": _rounded(total / exposure), "deviation": _rounded(np.sqrt(variance))}
        observables[name] = observables[name].model_copy(update=fitted)
    if not model.baselines and observables != model.observables:
        warn(
            "Fitted deviations make one everyday report count for more, which raises false alerts. A model with own "
            "baselines has no such fault: upgrade it, and fit again."
        )
    if kept:
        warn(
            f"The mean and deviation of {', '.join(kept)} stay as they were. "
            f"A fit needs {FEWEST} monitored slices of a suspect with activity, and some variation."
        )
    return model.model_copy(update={"observables": observables})


def rewritten(text: str, old: Model, new: Model) -> str:
    """The file of the `old` model with the numbers of the `new`. Comments, order and layout stay."""
    document = tomlkit.parse(text.removeprefix("\ufeff"))
    _write(document, old.model_dump(), new.model_dump())
    return tomlkit.dumps(document)


def _write(table: MutableMapping[str, Any], old: dict[str, Any], new: dict[str, Any]) -> None:
    for key, value in new.items():
        if value == old[key]:
            continue
        if value is None:
            del table[key]
        elif isinstance(value, dict) and key in table:
            _write(table[key], old[key], value)
        else:
            table[key] = _as_toml(value)


def _as_toml(value: Any) -> Any:
    if isinstance(value, dict):
        inline = tomlkit.inline_table()
        inline.update({key: _as_toml(part) for key, part in value.items()})
        return inline
    if isinstance(value, list):
        return [_as_toml(part) for part in value]
    return _rounded(value) if isinstance(value, float) else value
