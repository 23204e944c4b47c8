"""The ties' equations at their edges: underflow, the skip over silence, and tempering."""

import math

import numpy as np
import pytest

from forewarn.model.ties import dormancy, gamma
from forewarn.model.ties.step import step_ties
from tests.model.support import facts_of, model_with

BASELINE = {"baseline": {"alpha": 0.2, "beta": 0.5}}
LONG_RUN = BASELINE | {"long_run": {"weight": 0.1, "discount": 0.9}}
VARIANTS = {
    "paper": {},
    "adaptive": {"adaptive": True},
    "baseline": BASELINE,
    "long run": LONG_RUN,
    "everything": LONG_RUN | {"adaptive": True, "tempered": True, "dispersion": 3},
    "tempered": LONG_RUN | {"tempered": True, "dispersion": 3},
}


def silence(model, weights, own, covered, slices):
    for _ in range(slices):
        prior = gamma.evolve(model, weights, gamma.discounts(model, weights, own))
        weights = gamma.update(model, prior, np.zeros_like(covered), covered)
    return weights


def heard_once(model, count):
    prior = gamma.start(model, np.zeros(count), np.zeros(count))
    return gamma.update(model, prior, np.full((count, 1), 6.0), np.ones((count, 1)))


@pytest.mark.parametrize("keys", VARIANTS.values(), ids=VARIANTS)
@pytest.mark.parametrize("slices", [1, 2, 37, 600])
def test_a_skip_equals_that_many_steps(keys, slices):
    model = model_with({"discount": 0.7} | keys)
    # Own discounts under, at, just by and over the long run's.
    own = np.tile([np.nan, 0.05, 0.9, 0.9 + 1e-11, 0.99, 1], 2)
    covered = np.repeat([[1.0], [0.0]], 6, axis=0)
    weights = silence(model, heard_once(model, 12), own, covered, 1)
    stepped = silence(model, weights, own, covered, slices)
    skipped = gamma.skip(model, weights, own, covered, np.full(12, slices))
    for name in ("alpha", "beta", "mean", "carry"):
        assert getattr(skipped, name) == pytest.approx(getattr(stepped, name), rel=1e-10, abs=1e-200), name


@pytest.mark.parametrize("keys", VARIANTS.values(), ids=VARIANTS)
def test_a_resting_tie_stays_within_the_tolerance_until_it_is_due(keys):
    model = model_with({"discount": 0.7} | keys)
    steps = list(step_ties(model, facts_of(np.array([[1, 9, 400]])), 1, 180))
    figures = np.array([[step.posterior.mean, gamma.p_active(model, step.posterior)] for step in steps])
    for step in steps[::6]:
        for row, due in enumerate(dormancy.due(step)):
            drift = np.abs(figures[step.number : due, :, row] - figures[step.number - 1, :, row])
            assert drift.max(initial=0) < dormancy.TOLERANCE
    assert keys.get("adaptive") or min(dormancy.due(steps[-1])) > 10**6


def test_thousands_of_silent_or_unmonitored_slices():
    model, own, covered = model_with({"discount": 0.7}), np.full(2, np.nan), np.array([[1.0], [0.0]])
    weights = silence(model, heard_once(model, 2), own, covered, 3000)
    assert weights.mean == pytest.approx([0, 6])
    assert weights.beta == pytest.approx([1 / 0.3, 0])
    for figure in (gamma.p_active(model, weights), gamma.quantile(weights, 0.05), gamma.quantile(weights, 0.95)):
        assert figure.tolist() == [0, 0]

    again = gamma.update(model, gamma.evolve(model, weights, np.full(2, 0.7)), np.ones((2, 1)), np.ones((2, 1)))
    assert gamma.p_active(model, again) == pytest.approx([math.exp(-1 / 0.3), math.exp(-1)])


def test_tempering_widens_the_gamma_and_moves_no_forecast():
    facts = facts_of(np.array([[4], [0], [9]]))
    keys = {"discount": 0.7, "dispersion": 5, "size_power": 0.6} | LONG_RUN
    plain, tempered = ([*step_ties(model_with(keys | {"tempered": on}), facts, 1, 3)][-1] for on in (False, True))
    assert np.array(tempered.forecast()) == pytest.approx(np.array(plain.forecast()))
    assert tempered.posterior.mean == pytest.approx(plain.posterior.mean)
    assert tempered.posterior.alpha == pytest.approx(plain.posterior.alpha / 5)
