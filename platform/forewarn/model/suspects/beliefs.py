"""What a suspect or a cell carries from one slice to the next, and the bytes that store it."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from forewarn.model.arrays import Flags, Floats, Ints, positions
from forewarn.model.suspects.evidence import newcomers_baseline, start_of_span
from forewarn.model.suspects.filter import ABSENT, Filter
from forewarn.model.suspects.onsets import Tallies

SUSPECT_STATE = pl.Schema({"id": pl.String, "belief": pl.Binary})

_STORED = np.dtype("<f8")


def pack(matrix: Floats) -> list[bytes]:
    """Each row as little-endian doubles."""
    rows = np.ascontiguousarray(matrix, dtype=_STORED)
    packed: list[bytes] = rows.view(f"V{rows.shape[1] * _STORED.itemsize}").ravel().tolist()
    return packed


def unpack(column: pl.Series, width: int) -> Floats:
    return np.frombuffer(b"".join(column.to_list()), dtype=_STORED).reshape(len(column), width)


@dataclass(frozen=True)
class Beliefs:
    belief: Floats  # a column a phase
    core: Floats  # the same from the core tasks alone; no columns unless a profile names some
    recent: Ints  # a column a task: bit i is set if the evidence pointed towards it i slices ago
    gaps: Ints  # likewise, set if the task was not monitored
    pooled: Floats  # the data of the span so far; no columns where a span is one slice
    tallies: Tallies  # they stay empty in a model without [baselines]

    def packed(self, rows: Flags) -> list[bytes]:
        fixed = pack(np.hstack([part[rows] for part in (self.belief, self.core, self.recent, self.gaps, self.pooled)]))
        return list(map(bytes.__add__, fixed, self.tallies[rows].packed()))

    @classmethod
    def unpack(cls, engine: Filter, ids: pl.Series, state: pl.DataFrame | None) -> "Beliefs":
        """The beliefs of `ids`, with zeros for those whom `state` lacks."""
        has_core = any(profile.core_tasks for profile in engine.model.profiles.values())
        tasks = len(engine.model.tasks)
        edges = np.cumsum([engine.width, engine.width * has_core, tasks, tasks])
        width = int(edges[-1]) + (4 * len(engine.model.observables) + tasks) * (engine.model.time.span > 1)
        size = width * _STORED.itemsize
        known = [] if state is None else state["belief"].to_list()
        known.append(bytes(size))
        packed = [known[row] for row in (np.full(len(ids), -1) if state is None else positions(ids, state["id"]))]
        matrix = np.frombuffer(b"".join(one[:size] for one in packed), _STORED).reshape(len(ids), width)
        belief, core, recent, gaps, pooled = np.hsplit(matrix, edges)
        tallies = Tallies.unpack([one[size:] for one in packed], len(engine.model.observables), tasks)
        return cls(belief, core, recent.astype(np.int64), gaps.astype(np.int64), pooled, tallies)


def adopt_belief(old: Filter, new: Filter, profiles: pl.Series, belief: Floats) -> Floats:
    """Beliefs of an earlier model, in the phases of a new one.

    Where a profile's phases have changed, each state keeps its probability and forgets the time spent in it.
    """
    was, now = (positions(profiles, list(engine.model.profiles)) for engine in (old, new))
    probabilities = np.nan_to_num(old.probabilities(was, belief))
    columns = positions(pl.Series(new.model.states), old.model.states)
    adopted = new.start(now, np.where(columns > ABSENT, probabilities[:, columns], 0))
    for index, chain in enumerate(new.chains):
        for earlier in np.unique(was[now == index]):
            same = old.chains[earlier]
            if same.states == chain.states and np.array_equal(same.state_of, chain.state_of):
                adopted[now == index, : chain.width] = belief[now == index, : chain.width]
    return adopted


def adopt_state(old: Filter, new: Filter, state: pl.DataFrame) -> pl.DataFrame:
    """Suspects' opening priors (id, profile, belief), folded under an earlier model, for use with a new one."""
    ids, profiles = state["id"], state["profile"]
    was, blank = Beliefs.unpack(old, ids, state), Beliefs.unpack(new, ids, None)
    core = adopt_belief(old, new, profiles, was.core if was.core.size else was.belief)
    tasks = positions(pl.Series(list(new.model.tasks), dtype=pl.String), list(old.model.tasks))
    blank.recent[:, tasks >= 0] = was.recent[:, tasks[tasks >= 0]]
    blank.gaps[:, tasks >= 0] = was.gaps[:, tasks[tasks >= 0]]
    if new.model.baselines:
        observables = positions(pl.Series(list(new.model.observables), dtype=pl.String), list(old.model.observables))
        blank = replace(blank, tallies=was.tallies.rearranged(observables, tasks))
    if blank.pooled.size:
        streams = [(list(one.observables), list(one.tasks), one.time.span) for one in (old.model, new.model)]
        alike = streams[0] == streams[1] and bool(old.model.baselines) == bool(new.model.baselines)
        afresh = start_of_span(new.model, newcomers_baseline(new.model, len(ids)))
        blank = replace(blank, pooled=was.pooled if alike else afresh)
    now = replace(blank, belief=adopt_belief(old, new, profiles, was.belief), core=core[:, : blank.core.shape[1]])
    return pl.DataFrame({"id": ids, "belief": now.packed(np.ones(len(ids), dtype=bool))}, SUSPECT_STATE)
