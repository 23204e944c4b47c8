"""Own baselines and the chance of a cell, loop by loop, from docs/modeller/chance.md.

Like its parent, it shares no code with the product. Every figure comes from the raw slices, and where the product has a
closed form this sums over the vectors of tasks or the spanning trees.
"""

import itertools
import math
import statistics
from collections import namedtuple
from functools import cache

import numpy as np

from tests.reference import Reference

BASELINES = {"shape": 0.4, "rate": 0.45, "lasts": 30, "memory": 180, "change": 0.005, "alone": 0.002}
CHANCE = {"cells": 0.006, "clubs": 0.03, "window": 28, "partners": 5, "lead": 1}
CHANCE |= {"ordinary": {"alpha": 0.3, "beta": 1}, "in_cell": {"alpha": 1.5, "beta": 1.2}}
MEMBER, LONE = 0.15, (0.4, 0.8)
REMEMBERED = "prior spell_so_far counts totals factors rivalled telling accounts odds_alone usual own_evidence contact"

# One task from one onset: its B, where its records are split, and what lies on either side.
Factor = namedtuple("Factor", "b split events_since judged exposure_before")


@cache
def periods(t):
    """Each onset, and the slice after its period."""
    onsets = {1}
    for d in (2**power for power in range(t) if 2**power < t):
        onsets.update([s for s in range(1, t + 1) if (s - 1) % d == 0][-6:])
    return dict(itertools.pairwise([*sorted(onsets), t + 1]))


def log_negative_binomial(events, exposure, mean, scale):
    """Less the terms that do not depend on the gamma."""
    shape = mean / scale
    rising = math.lgamma(shape + events) - math.lgamma(shape)
    return rising + events * math.log(scale) - (shape + events) * math.log1p(scale * exposure)


def log_ratio(events, exposure, mean, variance, rate, share):
    extra = rate * share
    scale = max((variance + extra * rate / 2.5) / (mean + extra), variance / mean)
    at_it = log_negative_binomial(events, exposure, mean + extra, scale)
    return at_it - log_negative_binomial(events, exposure, mean, variance / mean)


def beta_binomial(prior, run):
    """`run` holds each slice's (with, without)."""

    def log_beta(a, b):
        return math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)

    a, b = prior["alpha"], prior["beta"]
    return math.exp(log_beta(a + sum(y for y, _ in run), b + sum(n for _, n in run)) - log_beta(a, b))


def account(factors, p):
    """M(p), and each task's q(p), from every vector with at least one task."""
    prior, total, at = 0, 0, dict.fromkeys(factors, 0)
    for size in range(1, len(factors) + 1):
        for doing in itertools.combinations(factors, size):
            chance = p**size * (1 - p) ** (len(factors) - size)
            term = chance * math.prod(factors[task] for task in doing)
            prior, total = prior + chance, total + term
            for task in doing:
                at[task] += term
    return (total / prior, {task: mass / total for task, mass in at.items()}) if factors else (0, {})


def nobody_one_several(chances):
    cases = [0, 0, 0]
    for vector in itertools.product([False, True], repeat=len(chances)):
        cases[min(sum(vector), 2)] += math.prod(p if on else 1 - p for p, on in zip(chances, vector, strict=True))
    return cases


@cache
def anyhow(tasks):
    """The chance of being at a given one of so many tasks, on no evidence."""
    return account(dict.fromkeys(range(tasks), 1), MEMBER)[1][0]


@cache
def spanning_trees(n):
    """A row for each tree: the parents of members 1 to n - 1, where following parents leads everyone to member 0."""
    parents = np.indices([1] + [n] * (n - 1), dtype=np.int8).reshape(n, -1).T
    reached = parents
    for _ in range(n):
        reached = np.take_along_axis(parents, reached, axis=1)
    return parents[~reached.any(axis=1), 1:]


def allowing_for_error(odds):
    return 1 / (1 + math.exp(-5 * math.asinh(math.log(odds) / 5))) if odds else 0


class ChanceReference(Reference):
    """For a model with [baselines], and with or without [chance]."""

    def __init__(self, folder, slices):
        for name in REMEMBERED.split():
            setattr(self, name, cache(getattr(self, name)))
        super().__init__(folder, slices)
        for row in self.suspects:
            row["alone"] = allowing_for_error(self.odds_alone(row["id"], row["slice"]))

    def load(self):
        super().load()
        self.keys = BASELINES | CHANCE | self.model["baselines"] | self.model.get("chance", {})
        self.observables = self.model.get("observables", {})
        self.weights = {name: task.get("observables", {}) for name, task in self.tasks.items()}
        self.counted = [
            name
            for name, weights in self.weights.items()
            if weights
            and self.tasks[name]["slope"] > 0
            and all(self.observables[o].get("counts", True) for o in weights)
        ]
        self.owner = {}
        for observable in self.observables:
            claims = {
                task: (any(self.is_dangerous(task, p) for p in self.profiles), self.weights[task][observable])
                for task in self.counted
                if observable in self.weights[task]
            }
            self.owner[observable] = max(claims, key=claims.get, default=None)

    def is_dangerous(self, task, profile):
        states = [self.profiles[profile].states[name] for name in self.profiles[profile].dangerous]
        return any(
            state.get("tasks", {}).get(task, 0) > self.tasks[task]["background"]
            or any(task in row["tasks"] for row in state.get("joint", []))
            for state in states
        )

    def owned(self, task):
        return {o: weight for o, weight in self.weights[task].items() if self.owner[o] == task}

    def rate(self, task):
        return self.tasks[task].get("rate", self.keys["rate"])

    def prior(self, onset, t):
        def older(s):
            return 1 if s == 1 else (t + 1 - s) / (t + 1 - s + self.keys["lasts"])

        return 0.8 * (older(onset) - older(periods(t)[onset])) + 0.2 * (onset == 1)

    # One person

    def spell_so_far(self, suspect, t):
        return [u for u in range(1, t + 1) if self.spells.get((suspect, u)) is self.spells[suspect, t]]

    def counts(self, suspect, observable, t):
        """A slice's events and exposure."""
        table = self.observables[observable]
        most = 2 + 2 * (table["mean"] + max(map(self.rate, self.tasks)))
        total = sum(self.amounts.get(((suspect,), observable, t), []))
        return min(max(total, 0), most), self.covered(observable, table, (suspect,), t)

    def totals(self, suspect, observable, first, last):
        counts = [self.counts(suspect, observable, u) for u in range(first, last + 1)]
        return sum(events for events, _ in counts), sum(exposure for _, exposure in counts)

    def baseline(self, observable, events, exposure):
        """Its mean and variance."""
        table = self.observables[observable]
        shape = table.get("shape", self.keys["shape"])
        c = min(1, self.keys["memory"] / exposure) if exposure else 1
        alpha, beta = shape + c * events, shape / table["mean"] + c * exposure
        return alpha / beta, alpha / beta**2

    def anchor(self, suspect, task, t):
        """The one that slice t leaves for the next."""
        best = max(self.factors(suspect, task, t).values(), key=lambda factor: factor.b)
        return best.split if best.b >= 30 and best.split > 1 else None

    def factors(self, suspect, task, t):
        spell, owned, bound = self.spell_so_far(suspect, t), self.owned(task), math.log(self.tasks[task]["bound"])
        anchor = self.anchor(suspect, task, t - 1) if t - 1 in spell else None
        factors = {}
        for onset, end in periods(t).items():
            split = anchor if anchor and onset <= anchor < end else onset
            b, events, exposure = 1, 0, 0
            for observable, weight in owned.items():
                before = self.totals(suspect, observable, spell[0], split - 1)
                since = self.totals(suspect, observable, max(spell[0], split), t)
                share = weight / sum(owned.values())
                ratio = math.exp(log_ratio(*since, *self.baseline(observable, *before), self.rate(task), share))
                b *= 0.85 * ratio + 0.15 if len(owned) > 1 else ratio
                events, exposure = events + since[0], exposure + before[1]
            logs = [sum(self.judged.get((suspect, task, u), [])) for u in spell if u >= onset]
            judged = math.exp(sum(max(-bound, min(bound, log)) for log in logs))
            factors[onset] = Factor(b * judged, split, events, judged, exposure)
        return factors

    def changed(self, suspect, task, t):
        """The sum of w·B."""
        return sum(self.prior(s, t) * factor.b for s, factor in self.factors(suspect, task, t).items())

    def rivalled(self, suspect, task, t):
        """R for each onset."""
        rivals = 1 - self.keys["change"] + self.keys["change"] * self.changed(suspect, task, t)
        return {s: factor.b / rivals for s, factor in self.factors(suspect, task, t).items()}

    def telling(self, suspect, t):
        """D."""
        profile = self.spells[suspect, t]["profile"] or self.default
        return [k for k in self.tasks if self.is_dangerous(k, profile) and (self.owned(k) or not self.weights[k])]

    def accounts(self, suspect, onset, t, p):
        return account({task: self.rivalled(suspect, task, t)[onset] for task in self.telling(suspect, t)}, p)

    def part_alone(self, suspect, onset, t, p):
        odds = self.keys["alone"] / (1 - self.keys["alone"])
        return odds * self.prior(onset, t) * self.accounts(suspect, onset, t, p)[0] / 2

    def odds_alone(self, suspect, t):
        return sum(self.part_alone(suspect, s, t, p) for s in periods(t) for p in LONE)

    def own_evidence(self, suspect, onset, t):
        """On the task that gives most."""
        best = 0
        for task in self.telling(suspect, t):
            factor, r = self.factors(suspect, task, t)[onset], self.rivalled(suspect, task, t)[onset]
            if factor.events_since + 1e-9 >= (1.5 if r >= 100 else 2.5) or factor.judged > 1 + 1e-9:
                best = max(best, r)
        return best

    def most_own_evidence(self, suspect, t):
        return max(self.own_evidence(suspect, s, t) for s in periods(t))

    # The suspect's filter

    def usual(self, suspect, observable, t):
        """The mean and variance of the mixture of baselines."""
        task, spell = self.owner[observable], self.spell_so_far(suspect, t)
        changed, alone, parts = self.changed(suspect, task, t), self.odds_alone(suspect, t), []
        for s, factor in self.factors(suspect, task, t).items():
            began = self.prior(s, t) * factor.b / (1 + changed) if factor.exposure_before else 0
            for p in LONE:
                began += self.part_alone(suspect, s, t, p) * self.accounts(suspect, s, t, p)[1].get(task, 0)
            before = self.totals(suspect, observable, spell[0], factor.split - 1)
            parts.append((began / (1 + alone), *self.baseline(observable, *before)))
        parts.append((1 - sum(chance for chance, _, _ in parts), *parts[-1][1:]))
        mean = sum(chance * mu for chance, mu, _ in parts)
        return mean, sum(chance * (v + (mu - mean) ** 2) for chance, mu, v in parts)

    def evidence(self, members, name, t):
        if name not in self.counted:
            return super().evidence(members, name, t)
        terms = [term for m in members for term in self.judged[m, name, t]]
        for observable, weight in self.weights[name].items():
            events = covered = expected = variance = 0
            for m in members:
                (seen, share), (mu, v) = self.counts(m, observable, t), self.usual(m, observable, t)
                events, covered = events + seen, covered + share
                expected, variance = expected + mu * share, variance + v * share**2
            if exposure := min(covered, 1):
                usual, share = (expected / exposure, variance / exposure**2), weight / sum(self.weights[name].values())
                terms.append(log_ratio(events, exposure, *usual, self.rate(name), share))
        return sum(terms) if terms else None

    # A pair's contact

    def with_and_without(self, pair, t):
        if any((end, t) not in self.spells for end in pair):
            return 0, 0
        channels = self.model.get("channels", {})
        y = min(1, sum(self.contacts[pair, name, t] for name in channels))
        return y, (1 - y) * max((self.covered(name, table, pair, t) for name, table in channels.items()), default=0)

    def contact(self, pair, t):
        """T for each onset."""
        ordinary, in_cell, first = self.keys["ordinary"], self.keys["in_cell"], max(1, t + 1 - self.keys["window"])
        run = [self.with_and_without(pair, u) for u in range(first, t + 1)]
        after = [beta_binomial(in_cell, run[i:]) for i in range(len(run))]
        began = [0 if any(y for y, _ in run[:i]) else after[i] for i in range(len(run))]
        grew = [beta_binomial(ordinary, run[:i]) * after[i] for i in range(len(run))]
        usual = 0.95 * beta_binomial(ordinary, run) + 0.05 * statistics.fmean(began)
        factors = {}
        for s, end in periods(t).items():
            weights = [math.exp(-abs(u - s) / max(1, (end - s) / 2)) for u in range(1, t + 1)]
            starts = [0 if s == 1 else max(0, u - first) for u in range(1, t + 1)]
            mean = statistics.fmean([0.4 * began[i] + 0.1 * grew[i] for i in starts], weights)
            leads = all(self.own_evidence(member, s, t) >= self.keys["lead"] for member in pair)
            factors[s] = ((mean + 0.4 * after[0]) / usual + 0.1) * min(1, sum(y for y, _ in run)) * leads
        return factors

    # A group

    def over_trees(self, members, onset, t):
        n, keys = len(members), self.keys
        d = keys["partners"] / (1 - beta_binomial(keys["ordinary"], [(0, keys["window"])]))
        without, instead = 1, np.zeros((n, n))
        for i, j in itertools.combinations(range(n), 2):
            tie = self.contact((members[i], members[j]), t)[onset]
            outside = (1 + tie) / 2 if tie else 1
            without *= outside
            instead[i, j] = instead[j, i] = (tie / d + 0.0001) / outside
        return without * instead[np.arange(1, n), spanning_trees(n)].prod(axis=1).sum()

    def sharing(self, members, onset, t):
        product = 1
        for task, table in self.tasks.items():
            able = [m for m in members if task in self.telling(m, t)]
            f = nobody_one_several([self.accounts(m, onset, t, MEMBER)[1][task] for m in able])
            g = nobody_one_several([anyhow(len(self.telling(m, t))) for m in able])
            chances = (0.2, 0.65, 0.15) if table.get("combine") == "most" else (0.2, 0.77, 0.03)
            possible = [case for case in range(3) if g[case] > 0]
            product *= sum(chances[c] * f[c] / g[c] for c in possible) / sum(chances[c] for c in possible)
        return product

    def line_up(self, members, t):
        """Its odds as a cell and as a club."""
        n, cell, club = len(members), 0, 0
        for s in periods(t):
            both = self.prior(s, t) * self.over_trees(members, s, t)
            cell += both * math.prod(self.accounts(m, s, t, MEMBER)[0] for m in members) * self.sharing(members, s, t)
            hobbies = [math.prod(self.rivalled(m, task, t)[s] for m in members) for task in self.tasks]
            club += both * statistics.fmean(hobbies or [0])
        mean = max(0.5, statistics.fmean(profile.ideal for profile in self.profiles.values()) - 1)
        size, layouts = math.exp(-mean) * mean ** (n - 2) / math.factorial(n - 2), math.factorial(n) / n ** (n - 2)
        both = size * layouts / math.prod(1 + self.odds_alone(m, t) for m in members)
        return self.keys["cells"] * both * cell, self.keys["clubs"] * both * club

    def measure(self, name, belief, members, t):
        row = super().measure(name, belief, members, t)
        if "chance" not in self.model:
            return row
        drawn = sorted(sorted(members, key=lambda m: -self.most_own_evidence(m, t))[:8])
        odds = {who: self.line_up(who, t) for n in range(2, 9) for who in itertools.combinations(drawn, n)}
        rivals, belonging = 1 + sum(club for _, club in odds.values()), []
        for m in members:
            inside = sum(cell for who, (cell, _) in odds.items() if m in who)
            outside = sum(cell for who, (cell, _) in odds.items() if m not in who)
            belonging.append(allowing_for_error(inside / (rivals + outside)))
        chance = allowing_for_error(sum(cell for cell, _ in odds.values()) / rivals)
        return row | {"chance": chance, "belonging": belonging}
