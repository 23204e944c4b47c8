"""The ties' job: replay the marked pairs, step the shard's waking ties to the target, and write them back once."""

import io
from functools import lru_cache, partial

import polars as pl

from forewarn.engine.replay.history import TIE_WINDOW, History
from forewarn.engine.replay.stored_ties import LAST_DUE, STORED, StoredTies
from forewarn.engine.work import Position, Work, windows
from forewarn.graph import marks
from forewarn.graph.client import Graph, Transaction, as_lists
from forewarn.graph.facts import Changes
from forewarn.graph.lease import Lease
from forewarn.model.records import Facts, Pairs
from forewarn.model.ties import dormancy
from forewarn.model.ties.gamma import p_active
from forewarn.model.ties.states import PAIR, TIE_STATE, TieStates, weights_of
from forewarn.model.ties.step import run_ties, states_of, steps_of

_POSTERIOR = ["element", "alpha", "beta", "mean", "p_active"]
_DETAILS = ["kind", "discount", "due", "carry"]


def advance_ties(work: Work) -> None:
    history = History(work.graph, work.store)
    for position in work.positions("ties"):
        _advance(work, history, position)


def _advance(work: Work, history: History, position: Position) -> None:
    loaded = _Loaded(_stored_ties(work.graph, work.run), position.buckets)
    reached = history.horizon if position.rebuild else position.slice
    marked = marks.marked(work.graph, "ties", position.buckets).select(PAIR)
    if reached >= work.target and marked.is_empty() and not position.rebuild:
        return
    if reached == history.horizon:
        loaded.everything()
        state = history.opening_ties_in(position.buckets)
    else:
        loaded.pairs(marked)
        state = _replay(history, marked, reached)

    due = None
    for first, last in windows(reached + 1, work.target, TIE_WINDOW):
        changes = history.facts.changes(first, last)
        facts = history.facts.ties_in(position.buckets, first, last, changes, first == history.horizon + 1)
        woken = dormancy.wake(history.model, loaded.waking(facts, changes, last), facts.coverage, first - 1)
        (step,) = steps_of(run_ties(history.model, facts, first, last, pl.concat([state, woken])), last)
        state, due = step.state(), dormancy.due(step)
    state = state.with_columns(
        due=dormancy.AWAKE if due is None else due, p_active=p_active(history.model, weights_of(history.model, state))
    )
    position.write(partial(_write, loaded.stored, state, work.target), reaching=work.target)


@lru_cache(maxsize=1)
def _stored_ties(graph: Graph, _run: str) -> StoredTies:
    """One for all the shards that this process does in a run."""
    return StoredTies(graph)


def _replay(history: History, pairs: Pairs, last: int) -> TieStates:
    if pairs.is_empty():
        return pl.DataFrame(schema=TIE_STATE)
    return states_of(history.ties(pairs, last), last)


class _Loaded:
    """The stored ties that this job has read, and so will rewrite or end. The rest sleep on."""

    def __init__(self, ties: StoredTies, buckets: list[int]) -> None:
        self._ties, self._buckets = ties, buckets
        self.stored = pl.DataFrame(schema=STORED)
        self._unread_from = dormancy.AWAKE

    def everything(self) -> None:
        self._due(LAST_DUE)

    def pairs(self, pairs: Pairs) -> None:
        unread = pairs.select(PAIR).unique().join(self.stored, PAIR, how="anti")
        if len(unread) and self._unread_from <= LAST_DUE:
            self._add(self._ties.of_pairs(unread))

    def waking(self, facts: Facts, changes: Changes, last: int) -> TieStates:
        """The state of those ties, not read until now, that do more than sleep up to slice `last`."""
        known = len(self.stored)
        self._due(LAST_DUE if changes.everyone else last)
        if people := [*changes.joining, *changes.leaving, *changes.covered]:
            self._add(self._ties.of_people(people, self._buckets))
        self.pairs(pl.concat([facts.contacts.select(PAIR), facts.ties.select(PAIR)]))
        return self.stored[known:].select(TIE_STATE.names())

    def _due(self, last: int) -> None:
        if self._unread_from <= last:
            self._add(self._ties.due(self._buckets, self._unread_from, last))
            self._unread_from = last + 1

    def _add(self, found: pl.DataFrame) -> None:
        self.stored = pl.concat([self.stored, found.join(self.stored, "element", how="anti")])


def _write(stored: pl.DataFrame, state: TieStates, number: int, tx: Transaction) -> None:
    state = state.with_columns(pl.when(pl.col("carry").list.len() > 0).then("carry"))
    stored = stored.with_columns(pl.when(pl.col("carry").list.len() > 0).then("carry"))
    kept = state.join(stored.select("element", *PAIR, *_DETAILS), PAIR, suffix="_was", maintain_order="right")
    changed = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_was")) for name in _DETAILS)
    for query, ties in (
        ("ties/set", kept.filter(~changed).select(_POSTERIOR)),
        ("ties/set_whole", kept.filter(changed).select(*_POSTERIOR, *_DETAILS)),
    ):
        if len(ties):
            tx.run(query, slice=number, **as_lists(ties))
    begun, ended = state.join(stored, PAIR, how="anti"), stored.select(PAIR).join(state, PAIR, how="anti")
    if len(begun) or len(ended):
        tx.run("ties/stage", begun=_packed(begun), ended=_packed(ended))


def apply_staged(lease: Lease) -> None:
    """Creates and deletes the ties that the shards staged.

    Doing so locks both ends and their neighbouring relationships, so shards that did it side by side would
    deadlock.
    """

    def one_shard(tx: Transaction) -> bool:
        for staged in tx.rows("ties/take_staged"):
            tx.run("ties/delete", **as_lists(pl.read_ipc_stream(io.BytesIO(staged["ended"]))))
            tx.run("ties/create", **as_lists(pl.read_ipc_stream(io.BytesIO(staged["begun"]))))
            return True
        return False

    while lease.write(one_shard):
        pass


def _packed(frame: pl.DataFrame) -> bytes:
    return frame.write_ipc_stream(None, compression="lz4").getvalue()
