"""The cells' job: score a batch of the roster."""

from operator import methodcaller

import polars as pl

from forewarn.engine.jobs.links import links
from forewarn.engine.replay.contact import contact_within
from forewarn.engine.replay.history import History, stored_beliefs
from forewarn.engine.work import Work
from forewarn.model.cells.filter import DECLARED, ROSTER, first_needed
from forewarn.model.cells.measures import CHANCES, SCORES, score_cells


def score_batch(work: Work) -> None:
    roster = work.graph.columns("cell_scores/unscored", ROSTER, buckets=work.buckets)
    if roster.is_empty():
        return
    history = History(work.graph, work.store)
    members = roster.select("slice", suspect="members").explode("suspect")
    first = min(first_needed(history.model, roster))
    suspects = history.suspects(members["suspect"].unique().to_list(), first, max(roster["slice"]))
    beliefs = stored_beliefs(work.graph, work.store, roster)
    ties, contacts = links(work, history, members), contact_within(history, roster)
    scored = score_cells(history.model, roster, suspects, ties, beliefs, contacts)
    # A candidate's filter starts afresh in every slice, so its belief is of no further use.
    rows = scored.select("cell", "slice", *SCORES, *CHANCES, pl.when(origin=DECLARED).then("belief")).to_dicts()
    write = methodcaller("run", "cell_scores/set", cells=rows, version=work.store.version)
    work.lease.write(write, "cells", work.buckets)
