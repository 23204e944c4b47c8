"""The cells' job: score a batch of the roster."""

from operator import methodcaller

import polars as pl

from forewarn.engine.history import History
from forewarn.engine.links import links
from forewarn.engine.shard import Work
from forewarn.graph.client import Reader, as_lists
from forewarn.graph.store import Store, model_version
from forewarn.model.beliefs import adopt_belief, pack, unpack
from forewarn.model.cell_filter import CELL_STATE, DECLARED, ROSTER, first_needed
from forewarn.model.cells import SCORES, score_cells
from forewarn.model.filtering import Filter


def score_batch(work: Work) -> None:
    roster = work.graph.columns("slice/unscored", ROSTER, buckets=work.buckets)
    if roster.is_empty():
        return
    history = History(work.graph, work.store)
    members = roster.select("slice", suspect="members").explode("suspect")
    first = min(first_needed(history.model, roster))
    suspects = history.suspects(members["suspect"].unique().to_list(), first, max(roster["slice"]))
    beliefs = stored_beliefs(work.graph, work.store, roster)
    scored = score_cells(history.model, roster, suspects, links(work, history, members), beliefs)
    # A candidate's filter starts afresh in every slice, so its belief is of no further use.
    rows = scored.select("cell", "slice", *SCORES, pl.when(origin=DECLARED).then("belief")).to_dicts()
    write = methodcaller("run", "slice/score_cells", cells=rows, version=work.store.version)
    work.lease.write(write, "cells", work.buckets)


def stored_beliefs(reader: Reader, store: Store, roster: pl.DataFrame) -> pl.DataFrame:
    """Where the declared cells' filters stood in the slice before their first in the roster."""
    declared = roster.filter(origin=DECLARED).group_by("cell", "profile").agg(pl.col("slice").min() - 1)
    schema = {**CELL_STATE, "profile": pl.String, "version": pl.Int64}
    stored = reader.columns("slice/cell_beliefs", schema, **as_lists(declared))
    parts, new = [pl.DataFrame(schema=CELL_STATE)], Filter(store.model)
    for (version,), part in stored.join(declared, ["cell", "profile"], how="semi").group_by("version"):
        if version != store.version:  # one from the horizon, under an earlier model
            old = Filter(model_version(reader, version))
            adopted = adopt_belief(old, new, part["profile"], unpack(part["belief"], old.width))
            part = part.with_columns(belief=pl.Series(pack(adopted), dtype=pl.Binary))
        parts.append(part.select(CELL_STATE.names()))
    return pl.concat(parts)
