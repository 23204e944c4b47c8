"""How far each person has departed from their own baseline, for each onset, and what might account for that.

The accounts of one person are: nothing has changed; they have taken up some tasks for everyday reasons, each at a time
of its own; they are preparing alone; they are a member of a cell. Every factor here is against the first two together.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.suspects import counts
from forewarn.model.suspects.counts import Counting
from forewarn.model.suspects.onsets import Split, Tallies, onset_priors, onsets_at, since

# The chance of being at each dangerous task: for a member of a cell, and for two equally likely sorts of lone actor.
MEMBER_SHARE = 0.15
LONE_SHARES = (0.4, 0.8)
# The chance that a task does not show at all in one of its observables, if it has several.
UNSHOWN = 0.15
# Log-odds far beyond this mostly show how much the model trusts itself, and are drawn in.
SURE = 5.0
# Own evidence takes so many events on a task, or one fewer where their factor is STRIKING.
REPEATS, STRIKING = 3, 100
# The factor against habit at which a change is worth keeping the start of.
ANCHORING = 30
# The prior of a change when the filter learns a baseline. It is generous, since the filter's states have priors of
# their own: a low one would count twice, and a plot's first weeks would be learnt before it had shown.
WARY = 0.5
_LEAST = 1e-300
_NOISE = 1e-9  # in floating point, judgements of 10 and 0.1 do not quite cancel out


def allowing_for_error(log_odds: Floats) -> Floats:
    """Nearly the same around even odds, and never certain. The order is kept."""
    return SURE * np.arcsinh(log_odds / SURE)


@dataclass(frozen=True)
class Departures:
    """Arrays are people x onsets x tasks, less the axes that have been summed over."""

    counting: Counting
    number: int
    tallies: Tallies
    profile: Ints

    def __getitem__(self, rows: Flags | Ints) -> "Departures":
        return Departures(self.counting, self.number, self.tallies[rows], self.profile[rows])

    @cached_property
    def priors(self) -> Floats:
        return onset_priors(self.number, self.counting.rules.lasts)

    @cached_property
    def plotting(self) -> Flags:
        return self.counting.plotting[self.profile][:, None, :]

    @cached_property
    def _split(self) -> Split:
        return self.tallies.split(self.number)

    @cached_property
    def _baselines(self) -> tuple[Floats, Floats]:
        return self.counting.baseline(self._split.events_before, self._split.exposure_before)

    @cached_property
    def _owned(self) -> Floats:
        return np.asarray(self.counting.owner[:, None] == np.arange(len(self.counting.rate)), dtype=float)

    @cached_property
    def _against_habit(self) -> Floats:
        """The log Bayes factor of "at the task since the onset". The baseline is learnt only from before the onset."""
        split, extra, rate = self._split, self.counting.own_extra, self._owned @ self.counting.rate
        ratios = counts.log_ratio(split.events_since, *self._baselines, extra, rate, split.exposure_since)
        one_of_several = self._owned @ self._owned.sum(axis=0) > 1
        ratios[..., one_of_several] = np.logaddexp(ratios[..., one_of_several] + np.log1p(-UNSHOWN), np.log(UNSHOWN))
        factors: Floats = ratios @ self._owned + since(self.tallies.judged)
        return factors

    @cached_property
    def _scaled(self) -> tuple[Floats, Floats]:
        """The factors against habit, and 1, both divided by what keeps them from overflowing."""
        shift = np.maximum(self._against_habit.max(axis=1, keepdims=True), 0)
        return np.exp(self._against_habit - shift), np.exp(-shift)

    def _against_change(self, prior: float) -> Floats:
        scaled, one = self._scaled
        factors: Floats = scaled / ((1 - prior) * one + prior * (self.priors @ scaled)[:, None, :])
        return factors

    @cached_property
    def factors(self) -> Floats:
        """An everyday change accounts for one task as well as a plot does, which bounds what one task can show."""
        return self._against_change(self.counting.rules.change)

    def taken_up(self, prior: float) -> Floats:
        """The probability that they took up the task at the onset, given the `prior` that they ever did."""
        return prior * self.priors[:, None] * self._against_change(prior)

    def doing_some(self, share: float) -> Floats:
        """The factor of being at each dangerous task with chance `share`, and at one at least."""
        quiet = (1 - share) ** self.plotting.sum(axis=2)
        odds = np.log1p(share / (1 - share) * self.factors * self.plotting).sum(axis=2)
        factor: Floats = quiet * np.expm1(np.minimum(odds, 600)) / np.maximum(1 - quiet, _LEAST)
        return np.maximum(factor, _LEAST)

    def doing(self, share: float) -> Floats:
        """Under the same account and a given onset, the probability of being at each task."""
        odds = share / (1 - share) * self.factors * self.plotting
        some = -np.expm1(-np.log1p(odds).sum(axis=2, keepdims=True))
        return np.asarray(np.minimum(odds / (1 + odds) / np.maximum(some, _LEAST), 1))

    @cached_property
    def member(self) -> Floats:
        return self.doing_some(MEMBER_SHARE)

    @cached_property
    def _lone(self) -> list[Floats]:
        prior = self.counting.rules.alone / (1 - self.counting.rules.alone) / len(LONE_SHARES)
        return [prior * self.priors * self.doing_some(share) for share in LONE_SHARES]

    @cached_property
    def lone_odds(self) -> Floats:
        odds: Floats = np.sum(self._lone, axis=(0, 2))
        return odds

    @property
    def alone(self) -> Floats:
        """The chance that someone's own conduct is that of a plot, whoever else may be in it."""
        return np.asarray(special.expit(allowing_for_error(np.log(np.maximum(self.lone_odds, _LEAST)))))

    @cached_property
    def events_since(self) -> Floats:
        events: Floats = self._split.events_since @ self._owned
        return events

    @cached_property
    def expected_since(self) -> Floats:
        """The events that the baseline from before the onset would have brought."""
        events: Floats = (self._baselines[0] * self._split.exposure_since) @ self._owned
        return events

    @cached_property
    def own_evidence(self) -> Floats:
        """The factors of the dangerous tasks that have been seen again and again since the onset; 0 for the others.

        Grades make events fractional, so the counts are rounded. A judgement in favour stands for enough of them.
        """
        needed = np.where(self.factors >= STRIKING, REPEATS - 1, REPEATS)
        repeated = (self.events_since >= needed - 0.5 - _NOISE) | (since(self.tallies.judged) > _NOISE)
        return self.factors * (repeated & self.plotting)

    def _began(self, prior: float) -> Floats:
        """People x onsets x observables: the probability that the slices before the onset are the everyday ones.

        That is so if they took up the task then, or, for the latest onset, if they never did. So no change becomes a
        habit. One task that they were already at when listed is a habit, unless their others make it part of a plot.
        """
        # The first span counts as one slice, or a weekly habit would be a change unless it showed on the first day.
        watched_before = (self._split.exposure_before > self.counting.span - 1) @ self._owned > 0
        lone = [odds[:, :, None] * self.doing(share) for odds, share in zip(self._lone, LONE_SHARES, strict=True)]
        by_task = (self.taken_up(prior) * watched_before + np.sum(lone, axis=0)) / (1 + self.lone_odds)[:, None, None]
        began: Floats = by_task @ self._owned.T
        began[:, -1] += np.maximum(1 - began.sum(axis=1), 0)
        return began

    def everyday_totals(self) -> tuple[Floats, Floats]:
        """People x observables: the expected events and exposure, before this slice, that were everyday ones."""
        split, began = self._split, self._began(self.counting.rules.change)
        return (began * split.events_before).sum(axis=1), (began * split.exposure_before).sum(axis=1)

    def usual(self) -> tuple[Floats, Floats]:
        """People x observables: the mean and variance of each one's own rate, over the onsets' baselines."""
        (means, variances), began = self._baselines, self._began(WARY)
        mean = (began * means).sum(axis=1)
        return mean, (began * (variances + (means - mean[:, None]) ** 2)).sum(axis=1)

    def anchors(self) -> Floats:
        """Those for the next slice: at each task's likeliest onset, where it stands out against habit."""
        split, owner = self._split, self.counting.owner
        # Rounded, so that of equal onsets the earliest is taken whatever their last bits.
        factors = np.dstack([self._against_habit, np.zeros(self._against_habit.shape[:2])])[:, :, owner].round(9)
        best = factors.argmax(axis=1)[:, None, :]
        slices = np.broadcast_to(onsets_at(self.number)[:, None], factors.shape)
        slices = np.where(self.tallies.anchored_periods(self.number), self.tallies.anchors[:, :1], slices)
        parts = [
            np.take_along_axis(part, best, axis=1) for part in (slices, split.events_before, split.exposure_before)
        ]
        evident = (factors.max(axis=1, keepdims=True) >= np.log(ANCHORING)) & (parts[0] > 1)
        anchors: Floats = np.hstack(parts) * evident
        return anchors
