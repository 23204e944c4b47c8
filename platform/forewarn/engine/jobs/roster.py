"""Settles which cells are to be scored in which slices. A cell that nothing has touched is left as it is."""

import polars as pl

from forewarn.engine.jobs.candidates import candidate_roster
from forewarn.engine.jobs.ties import apply_staged
from forewarn.engine.replay.history import History
from forewarn.engine.work import Work
from forewarn.graph import marks
from forewarn.graph.buckets import buckets_of
from forewarn.graph.client import Transaction, as_lists
from forewarn.model.cells.filter import ROSTER
from forewarn.model.cells.measures import declared_roster, member_pairs
from forewarn.model.ties.states import PAIR


def draw_roster(work: Work) -> None:
    apply_staged(work.lease)
    history = History(work.graph, work.store)
    pending, unpublished = marks.pending(work.graph), work.store.slice + 1
    first = max(min([unpublished, *pending.values()]), history.horizon + 1)
    pairs = marks.marked(work.graph, "ties", with_done=True)

    stored = work.graph.columns("cell_scores/roster", ROSTER, first=first)
    declared = history.facts.declared_cells()
    named = declared_roster(history.model, declared, first, work.target)
    wanted = pl.concat([named, candidate_roster(work, history, first, named)])
    both = pl.concat([stored, wanted])
    suspects = marks.marked(work.graph, "suspects", with_done=True)
    # A member's earlier data lives on in a declared cell's filter after they have left it.
    people = pl.concat([both.select("cell", a="members").explode("a"), declared.cells.select("cell", a="suspect")])
    causes = [
        both.filter(both.is_unique()).select("cell", since="slice"),
        people.unique().join(suspects, "a").select("cell", "since"),
        member_pairs(both.select("cell", "members").unique()).join(pairs, PAIR).select("cell", "since"),
        marks.marked(work.graph, "cells", with_done=True).select(cell="a", since="since"),
    ]
    if "everything" in pending:
        causes.append(both.select("cell", since="slice"))
    touched = pl.concat(causes).group_by("cell").agg(pl.col("since").min().clip(first))
    fresh = wanted.join(touched, "cell").filter(pl.col("slice") >= pl.col("since")).drop("since")

    def write(tx: Transaction) -> None:
        tx.run("cell_scores/forget", **as_lists(touched))
        tx.run("cell_scores/add_roster", **as_lists(fresh.with_columns(bucket=buckets_of(fresh["cell"]))))

    work.lease.write(write)
