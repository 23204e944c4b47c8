"""A few people's facts in memory, to be stepped again as they are or changed. Nothing here writes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import polars as pl

from forewarn.engine.replay import provenance
from forewarn.engine.replay.history import PAIRS, History, stored_beliefs
from forewarn.errors import InputError, NotFoundError
from forewarn.graph import marks
from forewarn.graph.client import Reader
from forewarn.graph.facts import by_lower_id
from forewarn.graph.store import read_store
from forewarn.model.cells.filter import CANDIDATE, ROSTER, filter_cells, first_needed
from forewarn.model.explain.attribution import FilterStep
from forewarn.model.records import SCHEMAS, Facts
from forewarn.model.suspects.reports import counted
from forewarn.model.suspects.step import SuspectSlice, step_suspects
from forewarn.model.ties.states import tie_table
from forewarn.model.ties.step import TieRun, run_ties, states_of
from forewarn.model.ties.summaries import looks_back


class Past:
    """A published slice and what lies before it.

    Scores are global, so `reader` reads every operation. `threats` and `roster` let in only those whom `seen` sees.
    """

    def __init__(self, reader: Reader, number: int | None = None) -> None:
        self.reader, self.seen, self.store = reader.whole, reader, read_store(reader)
        self.model = self.store.model
        first, last = self.store.horizon + 1, self.store.slice
        if not last:
            raise InputError("No slice has been published yet. Run `forewarn update`.")
        self.number = last if number is None else number
        if not first <= self.number <= last:
            raise InputError(f"Slice {number} is not held. Choose from {first} to {last}.")
        self.history = History(reader, self.store)

    @cached_property
    def stale_from(self) -> int:
        """The first slice whose stored scores await a replay, or the one after this."""
        return min([self.number + 1, *marks.pending(self.reader).values()])

    @cached_property
    def caveats(self) -> list[str]:
        if self.stale_from > self.number:
            return []
        return [
            "Records or the model have changed since the last update, so the published scores may differ from this."
        ]

    def threats(self, ids: list[str]) -> dict[str, float]:
        """Refuses anyone who was not scored in the slice. A hidden person is as one unknown."""
        rows = self.reader.rows("alerts/threats_of", people=[{"slice": self.number, "ids": ids}])
        hidden = self.seen.hidden_among(ids)
        found = {row["id"]: row["threat"] for row in rows if row["id"] not in hidden}
        for suspect in ids:
            if suspect not in found:
                raise NotFoundError(f"No suspect '{suspect}' was scored in slice {self.number}.")
        return found

    def roster(self, cell: str, since: int = 1) -> pl.DataFrame:
        """What gives a cell's score: a candidate's one row, or a declared cell's unbroken run of rows from `since`."""
        window = {"first": max(since, self.store.horizon + 1), "last": self.number}
        rows = self.seen.columns("cell_scores/roster_of", ROSTER, cell=cell, **window).sort("slice")
        latest = rows.filter(slice=self.number)
        if latest.is_empty():
            raise NotFoundError(f"No cell '{cell}' was scored in slice {self.number}. `forewarn cells` lists them.")
        if latest["origin"][0] == CANDIDATE:
            return latest
        alike = rows.filter(origin=latest["origin"][0], profile=latest["profile"][0])
        return alike.filter(pl.col("slice") - pl.int_range(pl.len()) == self.number - pl.len() + 1)

    def scenario(self, ids: list[str], since: int = 1, tied: list[str] | None = None) -> "Scenario":
        """Enough to step these people from slice `since` on, and the ties among `tied` from the horizon."""
        history, reader, last = self.history, self.reader, self.number
        start, reading = history.checkpoint_before(since), history.facts
        pairs = pl.DataFrame(list(combinations(sorted(tied or []), 2)), PAIRS, orient="row")
        streams = [*self.model.observables, *self.model.channels]
        everyone = list({*ids, *(tied or [])})
        facts = Facts(
            suspects=reading.spells(everyone),
            coverage=reading.coverage(streams, history.horizon + 1, last, everyone),
        )
        if tied:
            facts = replace(facts, ties=reader.columns("facts/declared_of", SCHEMAS["ties"], pairs=by_lower_id(pairs)))
        return Scenario(
            self,
            ids,
            start + 1,
            facts,
            provenance.activities_of(reader, ids, start + 1, last),
            provenance.contacts_among(reader, tied or [], history.horizon + 1 - looks_back(self.model), last),
            history.beliefs(ids, start),
            history.opening_ties(pairs),
        )

    def suspect_steps(self, suspect: str, since: int) -> tuple["Scenario", list[FilterStep]]:
        self.threats([suspect])
        scenario = self.scenario([suspect], since)
        steps = [FilterStep.of_suspect(step, 0) for step in scenario.suspects if step.present[0]]
        return scenario, self._latest_run(steps, since)

    def cell_steps(self, cell: str, since: int) -> tuple["Scenario", list[FilterStep]]:
        roster = self.roster(cell, since)
        scenario = self.scenario(members_of(roster), min(first_needed(self.model, roster)))
        stepped = filter_cells(self.model, roster, scenario.suspects, stored_beliefs(self.reader, self.store, roster))
        return scenario, self._latest_run(list(map(FilterStep.of_cell, stepped)), since)

    def _latest_run(self, steps: list[FilterStep], since: int) -> list[FilterStep]:
        """A filter that starts again from a prior owes nothing to what went before."""
        if not steps or steps[-1].number != self.number:
            raise NotFoundError(f"After a correction there is no such score in slice {self.number}. Run an update.")
        since = max([since, *(step.number for step in steps if step.starts)])
        return [step for step in steps if step.number >= since]


def members_of(roster: pl.DataFrame) -> list[str]:
    return roster["members"].explode().unique().sort().to_list()


@dataclass(frozen=True)
class Scenario:
    past: Past
    people: list[str]  # who are stepped
    first: int
    register: Facts
    activities: pl.DataFrame  # as engine/replay/provenance.py gives them
    contacts: pl.DataFrame
    beliefs: pl.DataFrame
    opening_ties: pl.DataFrame

    def without(self, unwanted: pl.Expr) -> "Scenario":
        return replace(self, activities=self.activities.remove(unwanted), contacts=self.contacts.remove(unwanted))

    def first_touched(self, unwanted: pl.Expr) -> int:
        """The first slice in which anyone's conduct would count differently without these observations."""
        gone = self.activities.filter(unwanted)
        same_event = self.activities.join(gone, ["suspect", "what", "event"], how="semi")
        return int(min([self.past.number, *gone["slice"], *same_event["slice"]]))

    def stepped_from(self, since: int) -> "Scenario":
        """The same facts. The slices before the last checkpoint before `since` are taken as they are stored."""
        start = self.past.history.checkpoint_before(since)
        if start < self.first:
            return self
        return replace(self, first=start + 1, beliefs=self.past.history.beliefs(self.people, start))

    def __len__(self) -> int:
        return len(self.activities) + len(self.contacts)

    @cached_property
    def weighed(self) -> pl.DataFrame:
        """The activities and judgements, with what each report counts for."""
        return provenance.weighed(self.past.model, self.activities, self.register.coverage)

    @cached_property
    def facts(self) -> Facts:
        """What `step_suspects` takes."""
        reported = replace(
            self.register,
            activities=provenance.reports_in(self.activities),
            judgements=self.activities.filter("judged").rename({"what": "task", "amount": "ratio"}),
        )
        facts = counted(self.past.model, reported)
        held = pl.col("slice").is_between(self.first, self.past.number)
        return replace(facts, activities=facts.activities.filter(held))

    @cached_property
    def suspects(self) -> list[SuspectSlice]:
        return list(step_suspects(self.past.model, self.facts, self.first, self.past.number, self.beliefs))

    @cached_property
    def latest_ties(self) -> pl.DataFrame:
        return tie_table(self.past.model, states_of(self.ties(), self.past.number))

    def ties(self) -> Iterator[TieRun]:
        facts = replace(self.register, contacts=self.contacts.rename({"what": "channel"}))
        return run_ties(self.past.model, facts, self.past.store.horizon + 1, self.past.number, self.opening_ties)
