"""Cells as an analyst works with them: the ranking, a cell's history, and decisions on candidates."""

from collections.abc import Collection, Sequence
from typing import Any

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.decisions import standing
from forewarn.casework.facts.write_path import WAIT, apply, changing, check_sheets
from forewarn.casework.privacy import reviews
from forewarn.casework.views.cells import read_ranked
from forewarn.casework.views.published import Published
from forewarn.casework.views.whole import whole
from forewarn.engine.jobs.candidates import OUTGROWN, SEARCH_AGAIN
from forewarn.engine.replay.scenario import Past
from forewarn.errors import InputError, NotFoundError
from forewarn.graph import marks
from forewarn.graph.client import Row, Transaction
from forewarn.graph.lease import Lease
from forewarn.intake.sheet import Sheet
from forewarn.ledger import versions
from forewarn.ledger.commit import Change
from forewarn.model.calendar import FAR_FUTURE, epoch_ms
from forewarn.model.cells.filter import CANDIDATE, DECLARED, first_needed
from forewarn.model.cells.measures import CHANCES, chances_last
from forewarn.model.records import SCHEMAS

_IDS = pl.List(pl.String)
_RANKED: dict[str, Any] = {
    **dict.fromkeys(("id", "origin"), pl.String),
    "members": _IDS,
    **dict.fromkeys(("phi1", "m1"), pl.Float64),
    **dict.fromkeys(("connected", "dismissed"), pl.Boolean),
    **CHANCES,
}
_HISTORY: dict[str, Any] = {
    "slice": pl.Int64,
    "event": pl.String,
    **dict.fromkeys(("members", "joined", "left", "others"), _IDS),
    **dict.fromkeys(("by", "reason"), pl.String),
}


@use_case("cells.ranked", Role.VIEWER, "view")
def ranked(desk: Desk, limit: int = 50, dismissed: bool = False) -> pl.DataFrame:
    """The latest slice's cells, best first. Dismissed candidates come only if asked for."""
    rows = whole(desk, lambda: read_ranked(Published(desk), 0, max(limit, 0), dismissed=None if dismissed else False))
    table = pl.DataFrame(rows, _RANKED).rename({"id": "cell"})
    desk.concerning(table["members"].explode().drop_nulls())
    return chances_last(reviews.flagged(desk, table))


@use_case("cells.history", Role.VIEWER, "view", noting="cell")
def history(desk: Desk, cell: str) -> pl.DataFrame:
    """Oldest first. `others` are the other candidates of a split or a merger."""
    rows: list[Row] = []
    declared = None
    for row in desk.graph.rows("candidates/history", cell=cell, track=cell.removesuffix(OUTGROWN)):
        if row["event"] == DECLARED:
            was, declared = declared, set(row["members"])
            if was:
                row |= {"event": "changed", "joined": sorted(declared - was), "left": sorted(was - declared)}
        desk.concerning([*row["members"], *row["left"]])
        rows.append(row)
    if not rows:
        _standing(desk, cell)
    return pl.DataFrame(rows, _HISTORY)


@use_case("cells.confirm", Role.ANALYST, "change", about="members", noting="cell name")
def confirm(
    desk: Desk,
    cell: str,
    members: Sequence[str] | None = None,
    name: str | None = None,
    wait: float = WAIT,
    seen: str | None = None,
) -> str:
    """Declares a candidate, with other `members` if given, and returns its id: the same, unless it is given a `name`.

    It is declared from the start of the candidate's window, so that confirming it moves no score.
    """
    with changing(desk, "a decision on a cell", wait) as lease:
        standing.refuse_if_changed(desk, cell, seen)
        found = _candidate(desk, cell)["members"]
        past, name = Past(desk.graph), (name or "").strip() or cell
        if name != cell and (desk.graph.rows("candidates/cell", cell=name)):
            raise InputError(f"There is a cell '{name}' already. Choose another name.")
        roster = past.roster(cell)
        since = past.model.calendar.begins(max(first_needed(past.model, roster)[0], past.store.horizon + 1))
        chosen = _members(past, found if members is None else members)
        rows = [{"cell": name, "suspect": one, "profile": roster["profile"][0], "from": since} for one in chosen]
        _declare(desk, lease, past, rows, {})
        if name != cell:
            lease.run("candidates/name", cell=cell, name=name)
        lease.run("notes/follow_cell", cell=cell, name=name)
        if left_out := sorted(set(found) - set(chosen)):
            # Otherwise the whole group would be offered again at once.
            reason = f"Confirmed without {', '.join(left_out)}."
            lease.run("candidates/dismiss", cell=cell, members=found, reason=reason, by=desk.actor.name)
    return name


@use_case("cells.edit", Role.ANALYST, "change", about="members", noting="cell")
def edit(desk: Desk, cell: str, members: Sequence[str], wait: float = WAIT, seen: str | None = None) -> None:
    """Gives a declared cell these members from the latest slice on, and keeps its past. A candidate is confirmed."""
    if _standing(desk, cell)["origin"] == CANDIDATE:
        confirm(desk, cell, members, wait=wait, seen=seen)
        return
    with changing(desk, "a decision on a cell", wait) as lease:
        standing.refuse_if_changed(desk, cell, seen)
        past = Past(desk.graph)
        now = past.model.calendar.begins(past.number)
        named = versions.in_force(desk.graph, "cells", desk.graph.row("register/named_in", cell=cell)["ids"])
        named = named.filter(pl.col("cell") == pl.lit(cell))
        current = named.filter(pl.col("to").dt.epoch("ms").fill_null(FAR_FUTURE) > epoch_ms(now))
        chosen = _members(past, members, set(current["suspect"]))
        leaving = current.remove(pl.col("suspect").is_in(chosen))
        ended = leaving.filter(pl.col("from").dt.epoch("ms").fill_null(0) < epoch_ms(now)).select(
            list(SCHEMAS["cells"])
        )
        joining = sorted(set(chosen) - set(current["suspect"]))
        rows = [row | {"to": now} for row in ended.to_dicts()]
        rows += [{"cell": cell, "suspect": one, "profile": named["profile"].max(), "from": now} for one in joining]
        if rows or len(leaving):
            _declare(desk, lease, past, rows, {"cells": leaving})


@use_case("cells.dismiss", Role.ANALYST, "change", noting="cell reason")
def dismiss(desk: Desk, cell: str, reason: str, wait: float = WAIT, seen: str | None = None) -> None:
    """Takes a candidate off the lists and dismisses its open alerts, until there is new evidence. No score changes."""
    if not reason.strip():
        raise InputError("A dismissal needs a reason.")
    decision = {"reason": reason.strip(), "by": desk.actor.name}
    with changing(desk, "a decision on a cell", wait) as lease:
        standing.refuse_if_changed(desk, cell, seen)
        members = _candidate(desk, cell)["members"]

        def write(tx: Transaction) -> None:
            alerts = tx.row("candidates/dismiss", cell=cell, members=members, **decision)["alerts"]
            tx.run("alerts/decide", ids=alerts, status="dismissed", **decision)

        lease.write(write)


@use_case("cells.restore", Role.ANALYST, "change", noting="cell")
def restore(desk: Desk, cell: str, wait: float = WAIT) -> None:
    """Takes a dismissal back."""
    with changing(desk, "a decision on a cell", wait) as lease:
        candidate = _candidate(desk, cell)
        if not candidate["dismissed"]:
            raise InputError(f"{cell} is not dismissed.")
        lease.run("candidates/restore", cell=cell, members=candidate["members"])


@use_case("cells.search_again", Role.SUPERVISOR, "change")
def search_again(desk: Desk, wait: float = WAIT) -> None:
    """Has the next update search every slice anew, as it must once a definition has been added or changed."""
    with changing(desk, "a new search", wait) as lease:
        lease.write(lambda tx: marks.touch_cells(tx, [SEARCH_AGAIN]))


def members(desk: Desk, cell: str) -> list[str]:
    """For a caller whom a use case has just shown the cell."""
    return [member for row in desk.graph.rows("candidates/cell", cell=cell) for member in row["members"]]


def _standing(desk: Desk, cell: str) -> Row:
    for row in desk.graph.rows("candidates/cell", cell=cell):
        desk.concerning(row["members"])
        return row
    raise NotFoundError(f"There is no cell '{cell}'. `forewarn cells` lists them.")


def _candidate(desk: Desk, cell: str) -> Row:
    if (row := _standing(desk, cell))["origin"] != CANDIDATE:
        raise InputError(f"{cell} is a declared cell, and no candidate. Edit its members, or correct its records.")
    return row


def _members(past: Past, given: Sequence[str], named: Collection[str] = ()) -> list[str]:
    chosen = sorted({one.strip() for one in given})
    if len(chosen) < 2:
        raise InputError("A cell has at least two members.")
    past.threats([one for one in chosen if one not in named])
    return chosen


def _declare(desk: Desk, lease: Lease, past: Past, rows: list[Row], remove: dict[str, pl.DataFrame]) -> None:
    checked = check_sheets(desk, [Sheet.of("cells", rows, "cells")], past.model) if rows else []
    apply(desk, lease, Change("record", desk.actor.name, remove=remove), checked)
