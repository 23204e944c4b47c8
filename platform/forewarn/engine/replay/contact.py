"""Reads the recent contact of some pairs, for the chance of a cell."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from forewarn.engine.replay.history import PAIRS, History
from forewarn.engine.replay.scenario import Scenario
from forewarn.model.cells.contact import ContactLog, window_start
from forewarn.model.cells.measures import member_pairs
from forewarn.model.records import Pairs
from forewarn.model.ties.states import PAIR
from forewarn.model.ties.summaries import undirected


def contact_of(history: History, pairs: Pairs, first: int, last: int) -> ContactLog:
    facts = history.facts.pairs(pairs.select(PAIR).unique(), window_start(history.model, first), last)
    return ContactLog(history.model, facts, range(first, last + 1), history.horizon)


def contact_within(history: History, roster: pl.DataFrame) -> ContactLog | None:
    """Among the members of each row of a roster; None for a model that gives no chance."""
    if not history.model.chance:
        return None
    pairs = member_pairs(roster.select("members").unique())
    return contact_of(history, pairs, min(roster["slice"]), max(roster["slice"]))


def contact_in(
    scenario: Scenario, without: Sequence[tuple[str, str]] = (), adding: Sequence[tuple[str, str]] = ()
) -> ContactLog | None:
    """Of a scenario's latest slice. A pair that is added has contact in every slice."""
    past, model = scenario.past, scenario.past.model
    if not model.chance:
        return None
    start = window_start(model, past.number)
    gone, added = (pl.DataFrame(list(map(sorted, pairs)), PAIRS, orient="row") for pairs in (without, adding))
    kept = undirected(scenario.contacts.rename({"what": "channel"})).join(gone, PAIR, how="anti")
    steady = added.join(pl.DataFrame({"slice": range(start, past.number + 1)}), how="cross")
    steady = steady.with_columns(channel=pl.lit(next(iter(model.channels), None), pl.String))
    contacts = pl.concat([kept, steady], how="diagonal")
    facts = replace(scenario.register, contacts=contacts)
    return ContactLog(model, facts, range(past.number, past.number + 1), past.store.horizon)
