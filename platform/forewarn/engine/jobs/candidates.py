"""Finds the cells that nobody declared: links each slice's leads, asks Cypher for groups, and tracks them.

What is found stays on the leads, as `cell`. Declaring a cell therefore hides a candidate without changing its past.
"""

from collections.abc import Iterable
from dataclasses import asdict
from functools import partial

import polars as pl

from forewarn.engine.jobs import search
from forewarn.engine.jobs.links import links
from forewarn.engine.replay.history import PAIRS, History
from forewarn.engine.work import Work
from forewarn.graph import marks
from forewarn.graph.client import Reader, Row, Transaction, as_lists
from forewarn.graph.facts import ends_of
from forewarn.model.arrays import by_slice
from forewarn.model.cells.filter import CANDIDATE, ROSTER
from forewarn.model.cells.groups import Members
from forewarn.model.cells.tracking import GRACE, Event, Tracker

# A mark on this cell, whose id no real one can have, asks for a new search.
SEARCH_AGAIN = ""
# Ends the id of a candidate that has outgrown the declared cell that it was confirmed as.
OUTGROWN = "+"

_PLACE = ["slice", "suspect"]
_LEADS = {"slice": pl.Int64, "suspect": pl.String}
_ASSIGNED = {**_LEADS, "cell": pl.String}
_MEMBERS = {**_ASSIGNED, "threat": pl.Float64, "profile": pl.String}


def candidate_roster(work: Work, history: History, first: int, declared: pl.DataFrame) -> pl.DataFrame:
    """The candidates of slices `first` to the target, but for those that lie within a cell of the `declared` roster."""
    stale, since = _stale(work, first)
    if not history.model.chance:
        _relink(work, history, stale)
    if (since := max(since, first)) <= work.target:
        found = search.by_chance(work, history, since) if history.model.chance else search.by_levels(work, since)
        _track(work, since, found)
    members = work.graph.columns("candidates/members", _MEMBERS, first=first, last=work.target)
    named = declared.select("slice", within="cell", suspect="members").explode("suspect")
    covered = (
        members.with_columns(size=pl.len().over("slice", "cell"))
        .join(named, _PLACE)
        .filter(pl.len().over("slice", "cell", "within") == pl.col("size"))
    )
    return (
        members.join(covered, ["slice", "cell"], how="anti")
        .sort(-pl.col("threat").round(12), "suspect")
        .group_by("slice", "cell")
        .agg(pl.col("profile").first(), members=pl.col("suspect").sort())
        .join(declared.select("slice", "cell", ending=pl.lit(OUTGROWN)), ["slice", "cell"], how="left")
        .with_columns(cell=pl.col("cell") + pl.col("ending").fill_null(""), origin=pl.lit(CANDIDATE))
        .select(ROSTER.names())
    )


def _stale(work: Work, first: int) -> tuple[pl.DataFrame, int]:
    """The leads whose links may be out of date, and the first slice whose candidates may have changed."""
    graph = work.graph
    afresh = first if "everything" in marks.pending(graph) else work.store.slice + 1
    leads = _leads(graph, afresh, work.target)
    since = [afresh]
    if first < afresh:
        suspects, pairs, cells = (marks.marked(graph, job, with_done=True) for job in ("suspects", "ties", "cells"))
        touched = _leads(graph, first, afresh - 1, [*suspects["a"], *ends_of(pairs)])
        # A tie matters only if it joins two leads. A marked suspect may have been one before their replay.
        joining = pairs.join(touched, left_on="a", right_on="suspect").filter(pl.col("slice") >= pl.col("since"))
        joining = joining.join(touched, left_on=["slice", "b"], right_on=_PLACE)
        since += [*suspects["since"], *joining["slice"], *cells.filter(a=SEARCH_AGAIN)["since"]]
        replayed = set(suspects["a"]) & set(touched["suspect"])
        partners = ends_of(graph.columns("marks/pairs_of", PAIRS, ids=list(replayed)))
        if ids := [*partners, *ends_of(joining)]:
            leads = pl.concat([leads, _leads(graph, first, afresh - 1, ids)])
    return leads, min(since)


def _relink(work: Work, history: History, leads: pl.DataFrame) -> None:
    if len(leads):
        network = links(work, history, leads)
        for number, of_slice in by_slice(leads).items():
            work.lease.write(partial(_link, number, of_slice["suspect"].to_list(), network.filter(slice=number)))


def _leads(reader: Reader, first: int, last: int, ids: list[str] | None = None) -> pl.DataFrame:
    return reader.columns("candidates/leads", _LEADS, first=first, last=last, ids=ids and list(set(ids)))


def _link(number: int, ids: list[str], network: pl.DataFrame, tx: Transaction) -> None:
    tx.run("candidates/unlink_leads", slice=number, ids=ids)
    tx.run("candidates/link_leads", slice=number, slices=None, **as_lists(network.select(*search.LINKS, "kind")))


def _track(work: Work, first: int, found: Iterable[list[Members]]) -> None:
    """`found` has the candidates of each slice from `first` on."""
    graph = work.graph
    stored = graph.columns("candidates/members", _ASSIGNED, first=first - 1, last=work.target)
    recorded = [_event(row["event"]) for row in graph.rows("candidates/events", first=first - GRACE, last=work.target)]
    last_cells = stored.filter(slice=first - 1).group_by("cell").agg(pl.col("suspect").sort())
    tracker = Tracker(
        {cell: tuple(members) for cell, members in last_cells.iter_rows()},
        (event for event in recorded if event.slice < first),
    )
    assigned: list[tuple[int, str, str]] = []
    events: set[Event] = set()
    for number, groups in enumerate(found, first):
        events.update(tracker.step(number, groups))
        assigned += [(number, member, cell) for cell, members in tracker.cells.items() for member in members]

    before = stored.filter(pl.col("slice") >= first).rename({"cell": "was"})
    changed = pl.DataFrame(assigned, _ASSIGNED, orient="row").join(before, _PLACE, how="full", coalesce=True)
    changed = changed.filter(pl.col("cell").ne_missing(pl.col("was"))).drop("was")
    old = {event for event in recorded if event.slice >= first}

    def write(tx: Transaction) -> None:
        tx.run("candidates/assign", **as_lists(changed))
        tx.run("candidates/set_events", gone=list(map(asdict, old - events)), come=list(map(asdict, events - old)))

    work.lease.write(write)


def _event(stored: Row) -> Event:
    lists = (tuple(stored[name]) for name in ("members", "joined", "left", "others"))
    return Event(stored["slice"], stored["cell"], stored["event"], *lists)
