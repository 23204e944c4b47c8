"""The suspects' job: replay whoever is marked, then step the shard to the target and write the posteriors back."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from operator import methodcaller
from typing import Any

import numpy as np
import polars as pl

from forewarn.engine.replay.history import CHECKPOINT_EVERY, History
from forewarn.engine.work import Position, Work, windows
from forewarn.graph import marks
from forewarn.graph.client import Transaction
from forewarn.model.cells.leads import lead_properties
from forewarn.model.suspects.beliefs import SUSPECT_STATE
from forewarn.model.suspects.step import SuspectSlice, step_suspects

# Bounds both a transaction and the worker's memory.
ASSESSMENTS_AT_ONCE = 30_000


def advance_suspects(work: Work) -> None:
    history = History(work.graph, work.store)
    for position in work.positions("suspects"):
        if position.rebuild:
            _rewind(work, position)
        else:
            _replay_marked(work, history, position)
        _step(work, history, position)


def _stored(work: Work, position: Position) -> pl.DataFrame:
    return work.graph.columns("suspects/read_in", SUSPECT_STATE, buckets=position.buckets)


def _slices_at_once(suspects: int) -> int:
    return max(min(ASSESSMENTS_AT_ONCE // max(suspects, 1), 100), 1)


def _forget(position: Position, ids: list[str], first: int) -> None:
    for start, end in windows(first, position.slice, _slices_at_once(len(ids))):
        position.write(methodcaller("run", "suspects/forget_assessments", ids=ids, first=start, last=end))


def _rewind(work: Work, position: Position) -> None:
    ids = _stored(work, position)["id"].to_list()
    _forget(position, ids, work.store.horizon + 1)
    position.write(lambda tx: tx.run("suspects/clear", ids=ids), reaching=work.store.horizon)


def _replay_marked(work: Work, history: History, position: Position) -> None:
    marked = marks.marked(work.graph, "suspects", position.buckets)
    if marked.is_empty():
        return
    ids, since = marked["a"].to_list(), max(min(marked["since"]), history.horizon + 1)
    # The marks stay until the last write, so a replay that is cut short is done again from the start.
    _forget(position, ids, since)
    steps = history.suspects(ids, since, position.slice)
    while batch := list(islice(steps, _slices_at_once(len(ids)))):
        position.write(partial(_write, work, batch, ids))
    position.write(lambda _: None, reaching=position.slice)


def _step(work: Work, history: History, position: Position) -> None:
    if position.slice >= work.target:
        return
    stored = _stored(work, position)
    ids = stored["id"].to_list()
    at_horizon = position.slice == history.horizon
    state = history.beliefs(ids, history.horizon) if at_horizon else stored.drop_nulls()
    for first, last in windows(position.slice + 1, work.target, _slices_at_once(len(ids))):
        facts = history.facts.suspects_in(position.buckets, first, last)
        steps = list(step_suspects(history.model, facts, first, last, state))
        position.write(partial(_write, work, steps, state["id"].to_list()), reaching=last)
        state = steps[-1].state()


def _write(work: Work, steps: list[SuspectSlice], scored_before: list[str], tx: Transaction) -> None:
    for step in steps:
        latest, checkpoint = step is steps[-1], step.number % CHECKPOINT_EVERY == 0
        for columns in _by_profile(step, with_belief=latest or checkpoint):
            columns["version"] = work.store.version
            tx.run("suspects/add_assessments", **(columns if checkpoint else columns | {"belief": None}))
            if latest:
                tx.run("suspects/set", **columns)
    present = steps[-1].ids.filter(steps[-1].present)
    tx.run("suspects/clear", ids=list(set(scored_before).difference(present)))


def _by_profile(step: SuspectSlice, with_belief: bool) -> Iterator[dict[str, Any]]:
    """The parameters of the two writing queries."""
    previous = np.where(step.joining, np.nan, step.filter.threat(step.profile, step.before.belief))
    leads = np.fromiter(lead_properties(step), dtype=object)
    for index, (name, chain) in enumerate(zip(step.filter.model.profiles, step.filter.chains, strict=True)):
        rows = step.profile == index
        if not rows.any():
            continue
        probabilities = np.minimum(chain.probabilities(step.after.belief[rows]), 1)
        yield {
            "slice": step.number,
            "profile": name,
            "states": chain.states,
            "id": step.ids.filter(rows).to_list(),
            "threat": step.threat[rows].tolist(),
            "previous_threat": pl.Series(previous[rows], nan_to_null=True).to_list(),
            "state": np.array(chain.states)[probabilities.argmax(axis=1)].tolist(),
            "probabilities": probabilities.tolist(),
            "alone": step.alone[rows].tolist() if step.filter.model.baselines else None,
            "lead": leads[rows].tolist(),
            "belief": step.after.packed(rows) if with_belief else None,
        }
