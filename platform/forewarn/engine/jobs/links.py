"""The ties among some suspects, slice by slice, once a run's shards are done."""

import polars as pl

from forewarn.engine.replay.history import History
from forewarn.engine.work import Work
from forewarn.graph.facts import ends_of
from forewarn.model.records import Pairs
from forewarn.model.ties import dormancy
from forewarn.model.ties.gamma import p_active
from forewarn.model.ties.states import PAIR, TIE_STATE, weights_of


def links(work: Work, history: History, members: pl.DataFrame) -> pl.DataFrame:
    """Columns slice, a, b, kind, alpha, beta, mean and p_active, of the ties among each slice's `members`.

    `members` has columns slice and suspect. The target's ties are read as stored; earlier ones are replayed.
    """
    model = history.model
    latest, earlier = members.filter(slice=work.target), members.filter(pl.col("slice") < work.target)
    stored = work.graph.columns("ties/among", TIE_STATE, ids=latest["suspect"].unique().to_list())
    coverage = history.facts.coverage(model.channels, work.target, work.target, ends_of(stored))
    states = [dormancy.wake(model, stored, coverage, work.target)]
    if len(earlier):
        ever = history.pairs_among(earlier["suspect"].unique().to_list())
        wanted = _within(ever.join(earlier.unique(), left_on="a", right_on="suspect"), earlier)
        if len(wanted):
            first, runs = min(wanted["slice"]), history.ties(wanted.select(PAIR).unique(), max(wanted["slice"]))
            states += [run.since(first).states().join(wanted, ["slice", *PAIR], how="semi") for run in runs]
    state = pl.concat(states)
    return state.select(
        "slice", *PAIR, "kind", "alpha", "beta", "mean", p_active=p_active(model, weights_of(model, state))
    )


def _within(pairs: Pairs, members: pl.DataFrame) -> pl.DataFrame:
    return pairs.join(members, left_on=["slice", "b"], right_on=["slice", "suspect"], how="semi")
