"""Scores the published slice's cells again under other models, and writes nothing."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import polars as pl

from forewarn.engine.replay.contact import contact_within
from forewarn.engine.replay.history import History
from forewarn.model.arrays import positions
from forewarn.model.cells.filter import CANDIDATE, ROSTER
from forewarn.model.cells.measures import LINKS, declared_roster, member_pairs, score_cells
from forewarn.model.spec import Model
from forewarn.model.suspects.beliefs import adopt_state
from forewarn.model.suspects.filter import Filter
from forewarn.model.suspects.step import step_suspects
from forewarn.model.ties.states import PAIR, tie_table
from forewarn.model.ties.step import states_of


def rescored(history: History, cells: pl.DataFrame, last: int, models: Iterable[Model]) -> Iterator[pl.DataFrame]:
    """`cells` of slice `last` under each model, best first. The ties' posteriors are taken as they are.

    Everything starts from the horizon, where a declared cell's own filter begins afresh.
    """
    first, declared = history.horizon + 1, history.facts.declared_cells()
    named = replace(declared, cells=declared.cells.join(cells, "cell", how="semi"))
    roster = pl.concat(
        [declared_roster(history.model, named, first, last), cells.filter(origin=CANDIDATE).select(ROSTER.names())]
    )
    ids = roster["members"].explode().unique().to_list()
    facts = history.facts.suspects(ids, first, last)
    ties = states_of(history.ties(member_pairs(cells.select("members")).select(PAIR).unique(), last), last)

    opening = history.beliefs(ids, history.horizon)
    step = next(step_suspects(history.model, facts, first, first, opening))
    profiles = pl.Series(list(history.model.profiles)).gather(step.profile[positions(opening["id"], step.ids)])
    opening = opening.with_columns(profile=profiles)
    contacts = contact_within(history, cells)
    for model in models:
        state = adopt_state(step.filter, Filter(model), opening) if len(opening) else None
        links = tie_table(model, ties).select(LINKS.names())
        yield score_cells(model, roster, step_suspects(model, facts, first, last, state), links, None, contacts, last)
