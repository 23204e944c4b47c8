"""From activities to each task's likelihood ratio, and from those to each state's likelihood."""

from dataclasses import dataclass

import numpy as np

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.spec import Model
from forewarn.model.spec.suspects import Profile
from forewarn.model.suspects import counts
from forewarn.model.suspects.counts import Counting, task_weights


@dataclass(frozen=True)
class Observed:
    """One slice's data, a row a suspect."""

    totals: Floats  # a column an observable
    events: Floats  # the same, but with [baselines] capped for each person, so before any are pooled
    covered: Floats
    judged: Floats  # a column a task: the summed log ratios of analysts' judgements, NaN where there is none
    # With [baselines], the mean and variance of the total that each one's own rate leads us to expect. Else no columns.
    usual: Floats
    spread: Floats

    def __getitem__(self, rows: Flags | Ints) -> "Observed":
        return Observed(*(values[rows] for values in vars(self).values()))


# A span's data lie side by side: the baseline's mean and variance, the totals, the covered shares, and the judgements.
# The baseline is that of its first slice, and is zeros in a model without [baselines].


def start_of_span(model: Model, baseline: Floats) -> Floats:
    """`baseline` has the means and then the variances."""
    return np.hstack([baseline, np.zeros_like(baseline), np.full((len(baseline), len(model.tasks)), np.nan)])


def pooled_over_span(earlier: Floats, latest: Observed) -> Floats:
    unchanged = np.zeros((len(earlier), 2 * latest.totals.shape[1]))
    columns = np.hstack([unchanged, latest.totals, latest.covered, latest.judged])
    return np.where(np.isnan(columns), earlier, columns + np.nan_to_num(earlier))


def of_span(model: Model, pooled: Floats) -> Observed:
    mean, variance, totals, covered, judged = np.hsplit(pooled, len(model.observables) * np.arange(1, 5))
    if not model.baselines:
        return Observed(totals, totals, covered, judged, totals[:, :0], totals[:, :0])
    events = Counting.of(model).capped(totals, model.time.span)
    return Observed(totals, events, covered, judged, mean * covered, variance * covered**2)


def newcomers_baseline(model: Model, people: int) -> Floats:
    nothing = np.zeros((people, len(model.observables)))
    return np.hstack(Counting.of(model).baseline(nothing, nothing) if model.baselines else (nothing, nothing))


def of_newcomers(model: Model, totals: Floats, covered: Floats) -> Observed:
    """The data of people about whom nothing else is known."""
    unjudged = np.full((len(totals), len(model.tasks)), np.nan)
    return of_span(model, np.hstack([newcomers_baseline(model, len(totals)), totals, covered, unjudged]))


def standardise(model: Model, observed: Observed) -> Floats:
    """Each observable's total in deviations from its mean; 0 where it was not monitored."""
    mean = np.array([observable.mean for observable in model.observables.values()])
    deviation = np.array([observable.deviation for observable in model.observables.values()])
    excess = observed.totals - observed.covered * mean
    spread = np.sqrt(observed.covered) * deviation
    standard: Floats = np.divide(excess, spread, out=np.zeros_like(excess), where=spread > 0)
    return standard


def signals(model: Model, observed: Observed) -> Floats:
    """Each task's `z`; NaN where none of its observables was monitored."""
    weights = task_weights(model)
    monitored = (observed.covered > 0) @ weights
    weighted = standardise(model, observed) @ weights
    return np.divide(weighted, monitored, out=np.full_like(weighted, np.nan), where=monitored > 0)


def raw_log_ratios(model: Model, observed: Observed) -> Floats:
    """Each task's log lambda before the bound; NaN where nothing was monitored or judged."""
    slope = np.array([task.slope for task in model.tasks.values()])
    midpoint = np.array([task.midpoint for task in model.tasks.values()])
    seen = slope * (signals(model, observed) - midpoint)
    if model.baselines:
        counting = Counting.of(model)
        seen = np.where(counting.counted & ~np.isnan(seen), _from_counts(counting, observed, model.time.span), seen)
    return np.where(np.isnan(seen), observed.judged, seen + np.nan_to_num(observed.judged))


def _from_counts(counting: Counting, observed: Observed, span: int) -> Floats:
    observable, task = np.nonzero(counting.extra)
    # Pooled people have been watched for longer than a span, but between them they are at the task only once.
    exposure = np.minimum(observed.covered[:, observable], span)
    watched = exposure > 0
    mean, variance = (
        np.divide(total[:, observable], exposure**power, out=np.ones_like(exposure), where=watched)
        for power, total in ((1, observed.usual), (2, observed.spread))
    )
    events = observed.events[:, observable]
    ratios = counts.log_ratio(events, mean, variance, counting.extra[observable, task], counting.rate[task], exposure)
    summed: Floats = (ratios * watched) @ np.eye(len(counting.rate))[task]
    return summed


def bounded(model: Model, raw: Floats) -> Floats:
    """Each task's log lambda. No data is no evidence, and no report can force certainty."""
    bound = np.log([task.bound for task in model.tasks.values()])
    return np.clip(np.where(np.isnan(raw), 0.0, raw), -bound, bound)


def log_ratios(model: Model, observed: Observed) -> Floats:
    return bounded(model, raw_log_ratios(model, observed))


def log_likelihoods(model: Model, profile: Profile, logs: Floats) -> Floats:
    """log L: a column a state."""
    names = list(model.tasks)
    # Numpy is slow along a short axis, so tasks and states are kept in whole columns.
    ratios = np.exp(logs, order="F")
    result = np.zeros((len(ratios), len(profile.states)), order="F")
    terms: dict[tuple[str, float], Floats] = {}  # most states share a task's background
    for column, state in enumerate(profile.states.values()):
        in_table = state.joint_tasks
        for (name, task), ratio in zip(model.tasks.items(), ratios.T, strict=True):
            p = 0 if name in in_table else state.tasks.get(name, task.background)
            if (name, p) not in terms:
                terms[name, p] = np.log(1 - p + p * ratio)
            result[:, column] += terms[name, p]
        if state.joint:
            doing = np.array([np.isin(names, row.tasks) for row in state.joint], dtype=float)
            result[:, column] += np.log(np.exp(logs @ doing.T) @ [row.p for row in state.joint])
    return result
