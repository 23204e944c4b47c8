"""Steps suspects through a run of slices. Every suspect figure in Forewarn comes from `step_suspects`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from forewarn.model import coverage
from forewarn.model.arrays import Flags, Floats, Ints, by_slice, positions
from forewarn.model.population import Population
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.suspects import evidence
from forewarn.model.suspects.baselines import Departures
from forewarn.model.suspects.beliefs import SUSPECT_STATE, Beliefs
from forewarn.model.suspects.counts import Counting, task_weights
from forewarn.model.suspects.evidence import Observed
from forewarn.model.suspects.filter import ABSENT, Filter
from forewarn.model.suspects.onsets import Tallies

# So many people's onsets stay in the processor's cache while they are worked on.
_IN_CACHE = 200
_COVERED_AT_ONCE = 20_000  # people times slices


@dataclass(frozen=True)
class SuspectSlice:
    """One slice's step for every suspect of the run, in order of id. Only `present` rows mean anything."""

    filter: Filter
    number: int
    ids: pl.Series
    profile: Ints
    joining: Flags
    before: Beliefs
    prior: Floats
    observed: Observed  # in this slice
    so_far: Observed  # in its span, up to and with this slice
    earlier: Observed | None  # the same without this slice; None where a span is one slice
    log_ratios: Floats  # of `so_far`
    after: Beliefs
    tallies: Tallies  # as this slice was weighed; those of `after` have the next slice's anchors
    alone: Floats  # the chance that their own conduct is that of a plot; NaN in a model without [baselines]
    own_evidence: Floats  # a column a task: how much likelier their conduct is if they are at it; no columns likewise

    @property
    def present(self) -> Flags:
        return self.profile > ABSENT

    @cached_property
    def threat(self) -> Floats:
        return self.filter.threat(self.profile, self.after.belief)

    @cached_property
    def core_threat(self) -> Floats:
        """The threat that m2 multiplies."""
        return self.filter.threat(self.profile, self.after.core) if self.after.core.size else self.threat

    @property
    def repeats(self) -> Ints:
        """For each task, in how many slices of the candidates' window the evidence pointed towards it."""
        return np.bitwise_count(self.after.recent).astype(np.int64)

    def departures(self, rows: Flags | Ints) -> Departures:
        counting = Counting.of(self.filter.model)
        return Departures(counting, self.number, self.tallies[rows], self.profile[rows])

    def state(self) -> pl.DataFrame:
        rows = self.present
        return pl.DataFrame({"id": self.ids.filter(rows), "belief": self.after.packed(rows)}, SUSPECT_STATE)

    def table(self) -> pl.DataFrame:
        """The columns of the suspects export."""
        model, rows = self.filter.model, self.present
        probabilities = self.filter.probabilities(self.profile, self.after.belief)[rows]
        return pl.DataFrame(
            {
                "slice": np.full(len(probabilities), self.number),
                "id": self.ids.filter(rows),
                "threat": self.threat[rows],
                "state": pl.Series(model.states).gather(np.nan_to_num(probabilities, nan=-1).argmax(axis=1)),
                **{f"p_{state}": probabilities[:, column] for column, state in enumerate(model.states)},
                "profile": pl.Series(list(model.profiles)).gather(self.profile[rows]),
                **({"alone": self.alone[rows]} if model.baselines else {}),
            },
            nan_to_null=True,
        )


def step_suspects(
    model: Model, facts: Facts, first: int, last: int, state: pl.DataFrame | None = None
) -> Iterator[SuspectSlice]:
    """Slices `first` to `last` for everyone in `facts.suspects`, from the `state` at the end of the slice before."""
    engine = Filter(model)
    ids = facts.suspects["id"].unique().sort()
    population = Population(model.calendar, ids, facts.suspects)
    spells = population.spells
    profile_of_spell = np.append(profile_numbers(model, spells["profile"]), ABSENT)
    log = _ActivityLog(model, facts, ids, last)
    core_tasks = _core_tasks(model)
    counting = Counting.of(model) if model.baselines else None
    window = (1 << model.candidates.window) - 1

    before = Beliefs.unpack(engine, ids, state)
    for number in range(first, last + 1):
        present, joining, spell = population.at(number)
        # Someone listed after retention folded the past has no opening prior, and begins at the horizon.
        joining = joining | (present & ~before.belief.any(axis=1))
        profile = profile_of_spell[spell]
        opening = engine.start(profile[joining], _own_priors(model, spells["prior"].gather(spell[joining])))
        observed, monitored = log.at(number)
        tallies, anchors = before.tallies, before.tallies.anchors
        alone, own_evidence = np.full(len(ids), np.nan), np.zeros((len(ids), 0))
        baseline = np.zeros((len(ids), 2 * len(model.observables)))
        if counting:
            events, judged = counting.capped(observed.totals), evidence.bounded(model, observed.judged)
            tallies = tallies.after(number, joining, events, observed.covered, judged)
            mean, variance, alone, own_evidence, anchors = _departed(Departures(counting, number, tallies, profile))
            baseline = np.hstack([mean, variance])
        pooled, earlier = evidence.start_of_span(model, baseline), None
        if model.time.span > 1:
            if not model.time.begins_span(number):
                pooled[~joining] = before.pooled[~joining]
            earlier = evidence.of_span(model, pooled)
        pooled = evidence.pooled_over_span(pooled, observed)
        so_far = evidence.of_span(model, pooled)
        log_ratios = evidence.log_ratios(model, so_far)
        spent = evidence.log_ratios(model, earlier) if earlier else None

        prior = engine.transition(profile, before.belief, number)
        prior[joining] = opening
        core = before.core
        if core.size:
            core = engine.transition(profile, core, number)
            core[joining] = opening
            core = engine.update(
                profile, core, log_ratios * core_tasks[profile], None if spent is None else spent * core_tasks[profile]
            )
        recent = (before.recent * ~joining[:, None] << 1 | (log_ratios > (0 if spent is None else spent))) & window
        gaps = (before.gaps * ~joining[:, None] << 1 | ~monitored) & window
        belief, kept = engine.update(profile, prior, log_ratios, spent), pooled if earlier else before.pooled
        after = Beliefs(belief, core, recent, gaps, kept, replace(tallies, anchors=anchors))
        stages = before, prior, observed, so_far, earlier, log_ratios, after
        yield SuspectSlice(engine, number, ids, profile, joining, *stages, tallies, alone, own_evidence)
        before = after


def _departed(everyone: Departures) -> list[Floats]:
    parts = []
    for rows in np.array_split(np.arange(len(everyone.profile)), len(everyone.profile) // _IN_CACHE + 1):
        some = everyone[rows]
        parts.append((*some.usual(), some.alone, some.own_evidence.max(axis=1), some.anchors()))
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def profile_numbers(model: Model, names: pl.Series) -> Ints:
    return positions(names.fill_null(model.default_profile), list(model.profiles))


def _core_tasks(model: Model) -> Flags:
    """Profiles x tasks. A profile that names no core tasks counts them all."""
    tasks = list(model.tasks)
    return np.array([np.isin(tasks, profile.core_tasks or tasks) for profile in model.profiles.values()])


def _own_priors(model: Model, priors: pl.Series) -> Floats | None:
    if priors.null_count() == len(priors):
        return None
    decoded = priors.fill_null("{}").str.json_decode(pl.Struct(dict.fromkeys(model.states, pl.Float64)))
    return decoded.struct.unnest().fill_null(0).to_numpy()


class _ActivityLog:
    """Activities, judgements and coverage, ready to be read a slice at a time."""

    def __init__(self, model: Model, facts: Facts, ids: pl.Series, last: int) -> None:
        self._model, self._coverage, self._last = model, facts.coverage, last
        self._shares: dict[int, Floats] = {}
        self._people = pl.DataFrame({"a": ids, "b": ids})
        self._activities = self._numbered(facts.activities, "observable", list(model.observables), pl.col("amount"))
        self._judgements = self._numbered(facts.judgements, "task", list(model.tasks), pl.col("ratio").log())

    def _numbered(self, frame: pl.DataFrame, column: str, names: list[str], value: pl.Expr) -> dict[int, pl.DataFrame]:
        numbered = self._model.calendar.sliced(frame).with_columns(
            row=positions(frame["suspect"], self._people["a"]),
            column=positions(frame[column], names),
            value=value,
        )
        # In one order, so that sums come out the same to the last bit however the rows arrived.
        return by_slice(numbered.filter(pl.col("row") >= 0, pl.col("column") >= 0).sort("value"))

    def _totals(self, rows: pl.DataFrame | None, columns: int) -> tuple[Floats, Flags]:
        totals = np.zeros((len(self._people), columns))
        seen = np.zeros_like(totals, dtype=bool)
        if rows is not None:
            place = (rows["row"].to_numpy(), rows["column"].to_numpy())
            np.add.at(totals, place, rows["value"].to_numpy())
            seen[place] = True
        return totals, seen

    def _covered(self, number: int) -> Floats:
        if number not in self._shares:
            model, count = self._model, max(_COVERED_AT_ONCE // max(len(self._people), 1), 1)
            numbers = range(number, min(number + count, self._last + 1))
            shares = coverage.covered_in(model.calendar, model.observables, self._coverage, self._people, numbers)
            self._shares = dict(zip(numbers, shares, strict=True))
        return self._shares[number]

    def at(self, number: int) -> tuple[Observed, Flags]:
        """With the tasks that the coverage records, whatever was seen, say were monitored."""
        model = self._model
        totals, seen = self._totals(self._activities.get(number), len(model.observables))
        judged, any_judged = self._totals(self._judgements.get(number), len(model.tasks))
        shares = self._covered(number)
        none = np.zeros((len(totals), 0))
        observed = Observed(
            totals, totals, coverage.despite_gaps(shares, seen), np.where(any_judged, judged, np.nan), none, none
        )
        return observed, shares @ task_weights(model) > 0
