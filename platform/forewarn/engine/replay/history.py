"""Replays the past of a few suspects, of a few ties or of a shard's ties, from the facts in the graph."""

from collections.abc import Iterator
from itertools import dropwhile

import polars as pl

from forewarn.engine.work import windows
from forewarn.graph.client import Reader, as_lists
from forewarn.graph.facts import FactReader, by_lower_id
from forewarn.graph.store import Store, model_version
from forewarn.model.cells.filter import CELL_STATE, DECLARED
from forewarn.model.records import Pairs
from forewarn.model.suspects.beliefs import SUSPECT_STATE, adopt_belief, adopt_state, pack, unpack
from forewarn.model.suspects.filter import Filter
from forewarn.model.suspects.step import SuspectSlice, step_suspects
from forewarn.model.ties.states import PAIR, TIE_STATE, TieStates
from forewarn.model.ties.step import TieRun, run_ties

# Every so many slices an assessment keeps the whole belief, so that a replay need not start from slice 1.
CHECKPOINT_EVERY = 12
TIE_WINDOW = 16
PAIRS = {"a": pl.String, "b": pl.String}


class History:
    def __init__(self, reader: Reader, store: Store) -> None:
        self._reader, self._store = reader.whole, store
        self.model, self.horizon = store.model, store.horizon
        self.facts = FactReader(reader, self.model)

    def checkpoint_before(self, number: int) -> int:
        # Another model's checkpoints are of no use. Only what retention has left at the horizon is adopted.
        same_model = self._store.version == self._store.published_version
        usable = min(number - 1, self._store.settled) if same_model else 0
        return max(usable // CHECKPOINT_EVERY * CHECKPOINT_EVERY, self.horizon)

    def beliefs(self, ids: list[str], checkpoint: int) -> pl.DataFrame:
        """The state from which `step_suspects` goes on after a checkpoint or the horizon."""
        schema = {**SUSPECT_STATE, "profile": pl.String, "version": pl.Int64}
        stored = self._reader.columns("suspects/checkpoint", schema, ids=ids if checkpoint else [], slice=checkpoint)
        current = pl.col("version") == self._store.version
        adopted = [
            adopt_state(Filter(model_version(self._reader, version)), Filter(self.model), part)
            for (version,), part in stored.filter(~current).group_by("version")
        ]
        return pl.concat([stored.filter(current).select(SUSPECT_STATE.names()), *adopted])

    def suspects(self, ids: list[str], first: int, last: int) -> Iterator[SuspectSlice]:
        """Slices `first` to `last`, but none from before the horizon."""
        checkpoint = self.checkpoint_before(first)
        facts = self.facts.suspects(ids, checkpoint + 1, last)
        steps = step_suspects(self.model, facts, checkpoint + 1, last, self.beliefs(ids, checkpoint))
        return dropwhile(lambda step: step.number < first, steps)

    def opening_ties(self, pairs: Pairs) -> TieStates:
        grouped = by_lower_id(pairs) if self.horizon else []
        opening = self._reader.columns("ties/opening_of", TIE_STATE, pairs=grouped, horizon=self.horizon)
        return self.facts.unrestricted(opening)

    def opening_ties_in(self, buckets: list[int]) -> TieStates:
        if not self.horizon:
            return pl.DataFrame(schema=TIE_STATE)
        opening = self._reader.columns("ties/opening_in", TIE_STATE, buckets=buckets, horizon=self.horizon)
        return self.facts.unrestricted(opening)

    def ties(self, pairs: Pairs, last: int) -> Iterator[TieRun]:
        """Every slice since the horizon, for pairs a < b."""
        facts = self.facts.pairs(pairs, self.horizon + 1, last)
        return run_ties(self.model, facts, self.horizon + 1, last, self.opening_ties(pairs))

    def ties_in(self, buckets: list[int], last: int) -> Iterator[TieRun]:
        """Every slice since the horizon, for a whole shard."""
        state = self.opening_ties_in(buckets)
        for start, end in windows(self.horizon + 1, last, TIE_WINDOW):
            facts = self.facts.ties_in(buckets, start, end, self.facts.changes(start, end), start == self.horizon + 1)
            for run in run_ties(self.model, facts, start, end, state):
                yield run
            state = run.since(end).states()

    def pairs_among(self, ids: list[str]) -> Pairs:
        """A superset of the pairs among these suspects that have been ties in any scored slice."""
        return self._reader.columns("ties/pairs_among", PAIRS, ids=ids).unique(PAIR)


def stored_beliefs(reader: Reader, store: Store, roster: pl.DataFrame) -> pl.DataFrame:
    """Where the declared cells' filters stood in the slice before their first in the roster."""
    declared = roster.filter(origin=DECLARED).group_by("cell", "profile").agg(pl.col("slice").min() - 1)
    schema = {**CELL_STATE, "profile": pl.String, "version": pl.Int64}
    stored = reader.whole.columns("cell_scores/beliefs", schema, **as_lists(declared))
    parts, new = [pl.DataFrame(schema=CELL_STATE)], Filter(store.model)
    for (version,), part in stored.join(declared, ["cell", "profile"], how="semi").group_by("version"):
        if version != store.version:  # one from the horizon, under an earlier model
            old = Filter(model_version(reader, version))
            adopted = adopt_belief(old, new, part["profile"], unpack(part["belief"], old.width))
            part = part.with_columns(belief=pl.Series(pack(adopted), dtype=pl.Binary))
        parts.append(part.select(CELL_STATE.names()))
    return pl.concat(parts)
