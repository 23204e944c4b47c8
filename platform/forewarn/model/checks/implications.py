"""What a model file implies, worked out with the filter itself, for whoever elicited its numbers to judge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from forewarn.model.arrays import Floats
from forewarn.model.spec import Model
from forewarn.model.suspects import evidence
from forewarn.model.suspects.filter import Filter
from forewarn.model.ties import gamma

HORIZON = 2000
DRIFTS = (0, 1, 4, 13, 52, 260)
QUIETS = (0, 26, 104, 260)
PATIENCE = 260
LIKELY = 0.5
BUSY = 2  # a weight, in thresholds, that should count as active


@dataclass(frozen=True)
class ProfileImplications:
    passage: pl.DataFrame  # start, target, chance (within HORIZON), median (slices, of those who get there)
    drift: pl.DataFrame  # slices, silent, state, unmonitored
    reports: pl.DataFrame  # observable, silent, one_report, any_amount: the threat after the first slice
    registering: pl.DataFrame  # state, signs, quiet, slices (null beyond PATIENCE)


@dataclass(frozen=True)
class Implications:
    profiles: dict[str, ProfileImplications]
    ties: pl.DataFrame  # tie, later (silent slices after its first), mean, p_active
    warnings: list[str]


def implications(model: Model) -> Implications:
    profiles = {}
    for name in model.profiles:
        trial = _Trial(model, name)
        profiles[name] = ProfileImplications(trial.passage(), trial.drift(), trial.reports(), trial.registering())
    fading = _fading(model)
    return Implications(profiles, fading, list(_warnings(model, profiles, fading)))


class _Trial:
    """Invented suspects of one profile, a row each."""

    def __init__(self, model: Model, name: str) -> None:
        self._model, self._engine, self._spec = model, Filter(model), model.profiles[name]
        self._index = list(model.profiles).index(name)
        self._chain = self._engine.chains[self._index]
        self._silence = np.zeros((1, len(model.observables)))
        prior = self._engine.start(np.array([self._index]))
        self._quiet = [prior, *self._follow(prior, self._silence, max(*DRIFTS, *QUIETS))]

    def _follow(
        self, prior: Floats, totals: Floats, slices: int, covered: float = 1.0, first: bool = True
    ) -> Iterator[Floats]:
        """Each slice's beliefs when every slice brings these totals. The `first` slice has no transition."""
        profile = np.full(len(totals), self._index)
        model, watched = self._model, np.full_like(totals, covered)
        by_now = [
            evidence.log_ratios(model, evidence.of_newcomers(model, count * totals, count * watched))
            for count in range(min(model.time.span, slices) + 1)
        ]
        belief = np.repeat(prior, len(totals), axis=0)
        for number in range(slices):
            if number or not first:
                belief = self._engine.transition(profile, belief, number + 1)
            within = number % model.time.span
            belief = self._engine.update(profile, belief, by_now[within + 1], by_now[within])
            yield belief

    def passage(self) -> pl.DataFrame:
        chain, rows = self._chain, []
        for column, target in enumerate(chain.states):
            arrived, belief = chain.state_of == column, chain.entry
            arrivals = np.empty((HORIZON, len(chain.states)))
            for number in range(HORIZON):
                belief = chain.transition(belief * ~arrived)
                arrivals[number] = belief @ arrived
            reached = arrivals.cumsum(axis=0)
            medians = (reached >= reached[-1] / 2 - 1e-12).argmax(axis=0) + 1
            rows += [
                (start, target, min(float(chance), 1.0), int(median) * self._model.time.span if chance else None)
                for start, chance, median in zip(chain.states, reached[-1], medians, strict=True)
                if start != target
            ]
        schema = {"start": pl.String, "target": pl.String, "chance": pl.Float64, "median": pl.Int64}
        return pl.DataFrame(rows, schema, orient="row")

    def drift(self) -> pl.DataFrame:
        prior = self._quiet[0]
        unmonitored = [prior, *self._follow(prior, self._silence, max(DRIFTS), covered=0)]
        silent, unseen = (np.vstack([beliefs[number] for number in DRIFTS]) for beliefs in (self._quiet, unmonitored))
        return pl.DataFrame(
            {
                "slices": DRIFTS,
                "silent": self._chain.threat(silent),
                "state": [self._chain.states[i] for i in self._chain.probabilities(silent).argmax(axis=1)],
                "unmonitored": self._chain.threat(unseen),
            }
        )

    def reports(self) -> pl.DataFrame:
        names = list(self._model.observables)

        def threat_after(amount: float) -> Floats:
            return self._chain.threat(next(self._follow(self._quiet[0], amount * np.eye(len(names)), 1)))

        threats = {"silent": threat_after(0), "one_report": threat_after(1), "any_amount": threat_after(1e100)}
        return pl.DataFrame({"observable": pl.Series(names, dtype=pl.String), **threats})

    def registering(self) -> pl.DataFrame:
        rows = []
        for state in self._spec.dangerous:
            signs = self._signs(state)
            totals = np.array([[float(name in signs) for name in self._model.observables]])
            for quiet in QUIETS if signs else ():
                beliefs = self._follow(self._quiet[quiet], totals, PATIENCE, first=quiet == 0)
                passed = (n for n, belief in enumerate(beliefs, 1) if self._chain.threat(belief)[0] > LIKELY)
                rows.append((state, signs, quiet, next(passed, None)))
        schema = {"state": pl.String(), "signs": pl.List(pl.String), "quiet": pl.Int64(), "slices": pl.Int64()}
        return pl.DataFrame(rows, schema, orient="row")

    def _signs(self, name: str) -> list[str]:
        """The observables of the tasks that are likely in a state, or of its likeliest."""
        state = self._spec.states[name]
        chances = state.tasks | {t: sum(row.p for row in state.joint if t in row.tasks) for t in state.joint_tasks}
        least = min(LIKELY, max(chances.values(), default=0))
        tasks = [self._model.tasks[task] for task, chance in chances.items() if chance >= least]
        return list(dict.fromkeys(observable for task in tasks for observable in task.observables))


def _usual_coverage(model: Model) -> Floats:
    """The channels that are monitored for everyone, or else all of them."""
    by_default = np.array([channel.monitored == "everyone" for channel in model.channels.values()], dtype=float)
    return by_default if by_default.any() else by_default + 1


def _busy_p_active(model: Model) -> float:
    """Of a tie whose contact has long been just what a weight of BUSY thresholds leads one to expect."""
    covered, own = _usual_coverage(model)[None], np.array([np.nan])
    s = BUSY * model.ties.threshold * gamma.efficiencies(model) * covered
    weights = gamma.start(model, np.zeros(1), np.zeros(1))
    for _ in range(PATIENCE):
        weights = gamma.update(model, gamma.evolve(model, weights, gamma.discounts(model, weights, own)), s, covered)
    return float(gamma.p_active(model, weights)[0])


def _fading(model: Model) -> pl.DataFrame:
    """Each kind of declared tie, and one begun by a single unit of contact, through monitored silence."""
    kinds = model.ties.kinds
    rows: list[tuple[str, int, float, float]] = []
    declared = np.array([*([kind.alpha, kind.beta] for kind in kinds.values()), [np.nan, np.nan]])
    names, own = [*kinds, "(one contact)"], np.full(len(declared), np.nan)
    covered = np.tile(_usual_coverage(model), (len(names), 1))
    weights = gamma.start(model, own, own)
    for number in range(max(DRIFTS) + 1) if model.channels else ():
        s = np.zeros_like(covered)
        s[-1, covered[-1].argmax()] = number == 0
        began = np.full(len(names), number == 0)
        prior = gamma.prior_of(model, weights, gamma.discounts(model, weights, own), began, declared[began])
        weights = gamma.update(model, prior, s, covered)
        if number in DRIFTS:
            rows += zip(names, [number] * len(names), weights.mean, gamma.p_active(model, weights), strict=True)
    schema = {"tie": pl.String, "later": pl.Int64, "mean": pl.Float64, "p_active": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _warnings(model: Model, profiles: dict[str, ProfileImplications], fading: pl.DataFrame) -> Iterator[str]:
    used = {name for task in model.tasks.values() for name in task.observables}
    if unused := [name for name in model.observables if name not in used]:
        yield f"No task reads {', '.join(unused)}, so reports of that move nothing. Add it to a task's `observables`."
    if (fading.filter(later=max(DRIFTS))["p_active"] > LIKELY).any():
        yield "A tie that is silent for ever still counts as active. Raise ties.threshold, or lower ties.baseline."
    if model.channels and (busy := _busy_p_active(model)) < model.candidates.active:
        yield (
            f"A tie in steady contact at {BUSY} times ties.threshold has a p_active of only {busy:.2f}, so cells will "
            "go unfound. Turn ties.tempered off, or lower candidates.active and the levels of the alerts on cells."
        )
    for name, implied in profiles.items():
        place = f"profiles.{name}"
        if implied.drift["silent"][-1] > LIKELY:
            yield f"{place}: someone who does nothing ends up with a threat above {LIKELY}. Check the tasks' midpoints."
        alone = implied.reports.filter(pl.col("one_report") > LIKELY, pl.col("silent") <= LIKELY)["observable"]
        if len(alone):
            yield f"{place}: one report of {', '.join(alone)} takes a threat past {LIKELY}. Lower the task's `bound`."
        for (state,), waits in implied.registering.group_by("state", maintain_order=True):
            *_, shorter, longer = waits["slices"].fill_null(PATIENCE + 1)
            if shorter > PATIENCE:
                yield f"{place}: steady signs of {state} never register after a long quiet. Check its tasks and jumps."
            elif longer > shorter + 1:
                yield (
                    f"{place}: the longer someone was quiet, the longer signs of {state} take to register. "
                    "Give the state in which quiet people settle a small way back."
                )
