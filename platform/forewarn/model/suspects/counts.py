"""The likelihood for counts: someone's own rate of an observable, against that rate and a task's on top of it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.spec import Model
from forewarn.model.spec.chance import Baselines
from forewarn.model.spec.section import remembered

# The gamma shape of a task's extra rate: 9 in 10 lie between a quarter of its mean and twice that.
EXTRA_SHAPE = 2.5


@dataclass(frozen=True)
class Counting:
    """What a model with [baselines] says of its counts."""

    rules: Baselines
    mean: Floats  # by observable, the population's
    shape: Floats
    rate: Floats  # by task
    counted: Flags  # the tasks that rest on counts alone, and that more of them points towards
    extra: Floats  # observables x tasks: the mean extra rate of someone at the task
    # In a chance an event must count once, so there each observable speaks only for its `owner`, or none if that is -1.
    owner: Ints
    own_extra: Floats  # by observable: the owner's rate, shared among those that it owns
    plotting: Flags  # profiles x tasks: those that a dangerous state makes likelier, and that can have evidence
    span: int

    @staticmethod
    @remembered
    def of(model: Model) -> "Counting":
        rules, observables, tasks = model.baselines, model.observables, model.tasks.values()
        assert rules is not None
        counted = np.array(
            [task.slope > 0 and all(observables[name].counts for name in task.observables) for task in tasks], bool
        )
        weights = task_weights(model) * counted
        rate = np.array([task.rate or rules.rate for task in tasks])
        dangerous = _dangerous_tasks(model)
        # A dangerous task comes first, then the largest weight, then the file's order.
        claims = (weights > 0) * (weights + dangerous.any(axis=0) * weights.max(initial=0))
        owner = np.hstack([np.zeros((len(claims), 1)), claims]).argmax(axis=1) - 1
        owned = weights * (owner[:, None] == np.arange(len(rate)))
        judged_only = np.array([not task.observables for task in tasks], bool)
        return Counting(
            rules,
            np.array([one.mean if one.counts else 1.0 for one in observables.values()]),
            np.array([one.shape or rules.shape for one in observables.values()]),
            rate,
            counted & ~judged_only,
            _shared(weights) * rate,
            owner,
            _shared(owned) @ rate,
            dangerous & (owned.any(axis=0) | judged_only),
            model.time.span,
        )

    def capped(self, totals: Floats, slices: int = 1) -> Floats:
        """One incident can bring a heap of reports, so so many slices count for only so many events."""
        capped: Floats = np.clip(totals, 0, 2 + 2 * slices * (self.mean + self.rate.max(initial=0)))
        return capped

    def baseline(self, events: Floats, exposure: Floats) -> tuple[Floats, Floats]:
        """The mean and variance of someone's own rate, after so many events in so many slices."""
        kept = self.rules.memory / np.maximum(exposure, self.rules.memory)
        alpha, beta = self.shape + kept * events, self.shape / self.mean + kept * exposure
        mean = alpha / beta
        return mean, mean / beta


def log_ratio(events: Floats, mean: Floats, variance: Floats, extra: Floats, rate: Floats, exposure: Floats) -> Floats:
    """How much likelier the events are with a task's `extra` rate, which is a share of its whole `rate`, than without.

    Both are negative binomial. The sum of two gamma rates is taken as one gamma of the same mean and variance, but
    with a tail no lighter than the baseline's, so that more events are never less evidence.
    """
    scale = variance / mean
    raised = np.maximum((variance + extra * rate / EXTRA_SHAPE) / (mean + extra), scale)
    shape, raised_shape = mean / scale, (mean + extra) / raised
    growth, raised_growth = np.log1p(scale * exposure), np.log1p(raised * exposure)
    result: Floats = shape * growth - raised_shape * raised_growth
    seen = events > 0
    count, shape, raised_shape = events[seen], shape[seen], raised_shape[seen]
    result[seen] += (
        count * (np.log(raised[seen] / scale[seen]) + growth[seen] - raised_growth[seen])
        + (special.gammaln(raised_shape + count) - special.gammaln(raised_shape))
        - (special.gammaln(shape + count) - special.gammaln(shape))
    )
    return result


@remembered
def task_weights(model: Model) -> Floats:
    """Observables x tasks."""
    weights = [[task.observables.get(name, 0.0) for task in model.tasks.values()] for name in model.observables]
    return np.array(weights).reshape(len(model.observables), len(model.tasks))


def _shared(weights: Floats) -> Floats:
    total = weights.sum(axis=0)
    shares: Floats = np.divide(weights, total, out=np.zeros_like(weights), where=total > 0)
    return shares


def _dangerous_tasks(model: Model) -> Flags:
    rows = []
    for profile in model.profiles.values():
        states = [profile.states[name] for name in profile.dangerous]
        rows.append(
            [
                any(name in state.joint_tasks or state.tasks.get(name, 0) > task.background for state in states)
                for name, task in model.tasks.items()
            ]
        )
    return np.array(rows, bool).reshape(len(model.profiles), len(model.tasks))
