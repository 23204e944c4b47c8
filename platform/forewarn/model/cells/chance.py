"""The odds that some people are a cell, against habit, everyday change, acting alone and being a club.

A line-up is one exact set of members. Its odds are a prior, times the mean over one shared onset of: each member's
factor, the ties' factor, and a factor for how the tasks are shared out.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import fmean

import numpy as np
from scipy import special

from forewarn.model.arrays import Flags, Floats, Ints, positions
from forewarn.model.cells.contact import ContactLog, possible_partners
from forewarn.model.spec import Model
from forewarn.model.suspects.baselines import MEMBER_SHARE, allowing_for_error
from forewarn.model.suspects.step import SuspectSlice

# In a cell, a dangerous task falls to nobody, to one member or to several. Several is usual for a task of "most".
SHARING = np.array([0.2, 0.77, 0.03])
SHARING_MOST = np.array([0.2, 0.65, 0.15])
# What stands for a tie where no contact between two leads was seen.
UNSEEN = 1e-4
# The line-ups of a larger group are drawn from so many members, those with most evidence of their own.
MOST_WEIGHED = 8
_AT_ONCE = 1000
_LEAST = 1e-300


@dataclass(frozen=True)
class Factors:
    """The logarithms of the factors of some line-ups of one size. Those with a second axis have a column an onset."""

    prior: float
    members: Floats  # line-ups x members x onsets
    not_alone: Floats
    ties: Floats
    sharing: Floats
    cell: Floats  # the log-odds of the line-up as a cell
    club: Floats  # and as a club


@dataclass(frozen=True)
class GroupChance:
    """Of one group. `line_ups` has a row for each subset of two or more, and a column a member."""

    line_ups: Flags
    cell: Floats
    club: Floats

    @cached_property
    def for_cell(self) -> float:
        return float(np.logaddexp.reduce(self.cell))

    @cached_property
    def for_club(self) -> float:
        return float(np.logaddexp.reduce(self.club))

    @cached_property
    def log_odds(self) -> float:
        return float(allowing_for_error(self.for_cell - np.logaddexp(0, self.for_club)))

    @property
    def chance(self) -> float:
        """That two or more of them are a cell."""
        return float(special.expit(self.log_odds))

    @property
    def belonging(self) -> Floats:
        """For each, the chance that there is a cell and that they are in it."""
        inside, outside = (
            np.logaddexp.reduce(np.where(side, self.cell[:, None], -np.inf), axis=0)
            for side in (self.line_ups, ~self.line_ups)
        )
        against = np.logaddexp(outside, np.logaddexp(0, self.for_club))
        return np.asarray(special.expit(allowing_for_error(inside - against)))


class Weighing:
    """Some people's evidence in one slice, and their contact. People are known by their place in `ids`."""

    def __init__(self, step: SuspectSlice, rows: Ints, contacts: ContactLog) -> None:
        model = step.filter.model
        assert model.chance is not None
        self._model, self._rules = model, model.chance
        self.ids, self.people = step.ids.gather(rows), step.departures(rows)
        self.own_evidence = step.own_evidence[rows].max(axis=1, initial=0)
        self.leads = self.own_evidence >= model.chance.lead
        self._doing = self.people.doing(MEMBER_SHARE)
        pairs, factors = contacts.at(step.number)
        a, b = positions(pairs["a"], self.ids), positions(pairs["b"], self.ids)
        # Nobody is a member for contact alone, so only contact between two leads counts, and only for
        # the onsets since which both have evidence of their own.
        lead = np.append(self.leads, False)
        linked = lead[a] & lead[b]
        self.links = pairs.filter(linked)
        self.ends = np.sort(np.column_stack([a, b])[linked], axis=1)
        speaks = self.people.own_evidence.max(axis=2, initial=0) >= model.chance.lead
        self._set_ties(self.ends, factors[linked] * speaks[self.ends].all(axis=1))

    def _set_ties(self, ends: Ints, factors: Floats) -> None:
        keys = ends[:, 0] * len(self.ids) + ends[:, 1]
        order = np.argsort(keys)
        self._keys = np.append(keys[order], np.iinfo(np.int64).max)
        self._ties = np.vstack([factors[order], np.zeros(len(self.people.priors))])

    def _tie_factors(self, a: Ints, b: Ints) -> Floats:
        """With an axis of onsets added; zeros for a pair without a link."""
        keys = np.minimum(a, b) * len(self.ids) + np.maximum(a, b)
        place = np.searchsorted(self._keys, keys)
        return self._ties[np.where(self._keys[place] == keys, place, -1)]

    def factors(self, line_ups: Ints) -> Factors:
        """`line_ups` has a row for each, with its members' places."""
        people, size = self.people, line_ups.shape[1]
        # n! / n^(n-2) turns a sum over spanning trees into a mean over the ways in which a cell can be laid out.
        layouts = special.gammaln(size + 1) - (size - 2) * np.log(size)
        prior = float(np.log(self._rules.cells) + _log_size_prior(self._model, size) + layouts)
        members, not_alone = np.log(people.member[line_ups]), -np.log1p(people.lone_odds[line_ups]).sum(axis=1)
        ties, sharing = self._log_ties(line_ups), self._log_sharing(line_ups)
        shared = prior + not_alone[:, None] + ties + np.log(people.priors)
        cell = np.logaddexp.reduce(shared + members.sum(axis=1) + sharing, axis=1)
        by_task = people.factors[line_ups].prod(axis=1)
        same_task = np.log(np.maximum(by_task.sum(axis=2) / max(by_task.shape[2], 1), _LEAST))
        club = np.logaddexp.reduce(shared + same_task, axis=1) + np.log(self._rules.clubs / self._rules.cells)
        return Factors(prior, members, not_alone, ties, sharing, cell, club)

    def groups(self, groups: Sequence[Ints]) -> list[GroupChance]:
        """Each is two or more places. All their line-ups of one size are weighed together."""
        subsets = [self._subsets(group) for group in groups]
        by_size = defaultdict(list)
        for group, of_group in zip(groups, subsets, strict=True):
            for subset in of_group:
                by_size[len(subset)].append(tuple(group[subset].tolist()))
        odds: dict[tuple[int, ...], tuple[float, float]] = {}
        for line_ups in by_size.values():
            for start in range(0, len(line_ups), _AT_ONCE):
                factors = self.factors(np.array(some := line_ups[start : start + _AT_ONCE]))
                odds |= dict(zip(some, zip(factors.cell, factors.club, strict=True), strict=True))
        return [
            GroupChance(
                np.array([np.bincount(subset, minlength=len(group)) > 0 for subset in of_group]),
                *np.array([odds[tuple(group[subset].tolist())] for subset in of_group]).T,
            )
            for group, of_group in zip(groups, subsets, strict=True)
        ]

    def _subsets(self, group: Ints) -> list[list[int]]:
        weighed = sorted(np.argsort(-self.own_evidence[group].round(9), kind="stable")[:MOST_WEIGHED].tolist())
        return [list(subset) for size in range(2, len(weighed) + 1) for subset in combinations(weighed, size)]

    def _log_ties(self, line_ups: Ints) -> Floats:
        """The sum, over the spanning trees, of the product of the ties' factors, by Kirchhoff's theorem.

        A tie in the tree is one of a person's many possible ones. Any other is the cell's or ordinary, at even odds.
        """
        size = line_ups.shape[1]
        factors = np.moveaxis(self._tie_factors(line_ups[:, :, None], line_ups[:, None, :]), 3, 1)
        spare = np.where(factors > 0, (1 + factors) / 2, 1)
        weights = (factors / possible_partners(self._rules) + UNSEEN) / spare * (1 - np.eye(size))
        total: Floats = np.log(spare).sum(axis=(2, 3)) / 2
        # Eliminating a member at a time never subtracts, so it keeps its digits where a determinant would not.
        for last in range(size - 1, 0, -1):
            own = weights[..., last, :last]
            degree = own.sum(axis=-1)
            total += np.log(degree)
            weights = weights[..., :last, :last] + own[..., :, None] * own[..., None, :] / degree[..., None, None]
        return total

    def _log_sharing(self, line_ups: Ints) -> Floats:
        """The members' factors take their tasks as independent. This puts SHARING in place of what that implies."""
        plotting = self.people.plotting[line_ups]
        tasks = plotting.sum(axis=3, keepdims=True)
        anyhow = plotting * MEMBER_SHARE / np.maximum(1 - (1 - MEMBER_SHARE) ** tasks, MEMBER_SHARE)
        implied, found = _how_many(anyhow), _how_many(self._doing[line_ups])
        most = [task.combine == "most" for task in self._model.tasks.values()]
        wanted = np.where(most, SHARING_MOST[:, None], SHARING[:, None])[:, None, None, :] * (implied > 1e-12)
        ratio = np.divide(wanted / wanted.sum(axis=0), implied, out=np.zeros_like(wanted), where=wanted > 0)
        total: Floats = np.log(np.maximum((ratio * found).sum(axis=0), _LEAST)).sum(axis=2)
        return total


def _how_many(doing: Floats) -> Floats:
    """From each member's probability of each task, those of nobody, one and several being at it."""
    nobody, one, several = 1 - doing[:, 0], doing[:, 0], np.zeros_like(doing[:, 0])
    for member in range(1, doing.shape[1]):
        at_it = doing[:, member]
        nobody, one, several = nobody * (1 - at_it), one * (1 - at_it) + nobody * at_it, several + one * at_it
    return np.stack([nobody, one, several])


def _log_size_prior(model: Model, size: int) -> float:
    """Two members, and a Poisson number more, so that the ideal size is the likeliest."""
    more = max(fmean(profile.ideal_size for profile in model.profiles.values()) - 1, 0.5)
    return float((size - 2) * np.log(more) - more - special.gammaln(size - 1))


def chances(step: SuspectSlice, members: Ints, contacts: ContactLog) -> tuple[Floats, Floats]:
    """The chance of each group, given as rows of `step` with -1 for nobody, and the belonging in each one's place."""
    chance, belonging, inside = np.zeros(len(members)), np.zeros(members.shape), members >= 0
    if len(whole := np.flatnonzero(inside.sum(axis=1) >= 2)):
        rows = np.unique(members[inside])
        places = [np.searchsorted(rows, members[one, inside[one]]) for one in whole]
        for one, group in zip(whole, Weighing(step, rows, contacts).groups(places), strict=True):
            chance[one], belonging[one, inside[one]] = group.chance, group.belonging
    return chance, belonging
