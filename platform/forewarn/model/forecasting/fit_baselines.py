"""Fits the population's everyday rates and their spread, and what an ordinary tie looks like."""

from collections import deque
from collections.abc import Callable

import numpy as np
import polars as pl
from scipy import optimize, special

from forewarn.model.arrays import Floats
from forewarn.model.cells.contact import ContactLog, log_pattern
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.spec.chance import BetaPrior
from forewarn.model.suspects.step import step_suspects

Warn = Callable[[str], None]

# The fewest events of an observable, and the fewest pairs in contact, on which a number may rest.
FEWEST = 20
# However alike people have been so far, the next one may have a habit.
SHAPES = np.geomspace(0.02, 3, 45)
# Of the shapes whose log likelihood is within this of the best, the smallest is taken: it raises fewest false alerts.
_DOUBT = 2
# An observable gets a shape of its own only if its log likelihood gains this much.
_OWN_SHAPE = 6


def fit_baselines(model: Model, facts: Facts, last: int, warn: Warn) -> Model:
    """Whatever looks like a plot is left out, so that it does not widen what counts as everyday."""
    assert model.baselines is not None
    (step,) = deque(step_suspects(model, facts, 1, last), maxlen=1)
    events, exposure = step.departures(step.present).everyday_totals()
    enough = [
        (column, name)
        for column, (name, observable) in enumerate(model.observables.items())
        if observable.counts and events[:, column].sum() >= FEWEST
    ]
    if kept := [name for name, one in model.observables.items() if one.counts and name not in dict(enough).values()]:
        warn(f"The mean of {', '.join(kept)} stays as it was. A fit needs {FEWEST} events.")
    if not enough:
        return model
    means = events.sum(axis=0) / np.maximum(exposure.sum(axis=0), 1e-9)
    fits = {name: _log_likelihoods(events[:, k], exposure[:, k], means[k]) for k, name in enough}
    shared = _cautious(np.sum(list(fits.values()), axis=0))
    observables = dict(model.observables)
    for column, name in enough:
        own = _cautious(fits[name])
        shape = float(SHAPES[own]) if fits[name][own] - fits[name][shared] > _OWN_SHAPE else None
        observables[name] = observables[name].model_copy(update={"mean": float(means[column]), "shape": shape})
    baselines = model.baselines.model_copy(update={"shape": float(SHAPES[shared])})
    return model.model_copy(update={"observables": observables, "baselines": baselines})


def _log_likelihoods(events: Floats, exposure: Floats, mean: float) -> Floats:
    """Of each of SHAPES, under the negative binomial."""
    shape = SHAPES[:, None]
    scale = mean / shape
    each = special.gammaln(shape + events) - special.gammaln(shape) + events * np.log(scale)
    return np.asarray((each - (shape + events) * np.log1p(scale * exposure)).sum(axis=1))


def _cautious(log_likelihoods: Floats) -> int:
    return int(np.argmax(log_likelihoods >= log_likelihoods.max() - _DOUBT))


def fit_ordinary_ties(model: Model, facts: Facts, last: int, warn: Warn) -> Model:
    """From the latest window of contact, or from as much of one as there is."""
    rules = model.chance
    assert rules is not None
    first = max(last - rules.window + 1, 1)
    pairs, _ = ContactLog(model, facts, range(last, last + 1)).at(last)
    pairs = pairs.filter(pl.col("slices") >= 1)
    if len(pairs) < FEWEST or last - first < 2:
        warn(f"chance.partners and chance.ordinary stay as they were. A fit needs 3 slices and {FEWEST} pairs.")
        return model
    seen, slices = pairs["slices"].to_numpy(), last - first + 1

    def heard(prior: BetaPrior, within: int) -> float:
        return float(-np.expm1(log_pattern(prior, np.array(0.0), np.array(within))))

    def loss(log_beta: float) -> float:
        prior = BetaPrior(alpha=rules.ordinary.alpha, beta=float(np.exp(log_beta)))
        return float(np.log(heard(prior, slices)) - log_pattern(prior, seen, slices - seen).mean())

    best = optimize.minimize_scalar(loss, bounds=(-2, 6), method="bounded")
    ordinary = BetaPrior(alpha=rules.ordinary.alpha, beta=float(np.exp(best.x)))
    degrees = pl.concat([pairs["a"], pairs["b"]]).value_counts()["count"].to_numpy().astype(float)
    # A group grows through a partner, and partners are better connected than people at large.
    onward = max((degrees**2).sum() / degrees.sum() - 1, degrees.mean())
    partners = float(onward * heard(ordinary, rules.window) / heard(ordinary, slices))
    return model.model_copy(update={"chance": rules.model_copy(update={"ordinary": ordinary, "partners": partners})})
