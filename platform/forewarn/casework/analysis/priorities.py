"""Where to spend the hours: whom to follow, and whom to stop following. Both are proposals."""

from operator import gt
from typing import Any

import numpy as np
import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import reviews
from forewarn.casework.views.cells import read_ranked
from forewarn.casework.views.published import Published
from forewarn.engine.replay.scenario import Past
from forewarn.errors import InputError
from forewarn.graph.client import Row
from forewarn.graph.store import published_model
from forewarn.model import coverage

MOST_ROOM = 1000
# Beyond the room itself, so many more of the best cells are considered.
SPARE_CELLS = 100

_CHOSEN: dict[str, Any] = {
    **dict.fromkeys(("kind", "id"), pl.String),
    "members": pl.List(pl.String),
    **dict.fromkeys(("score", "adds"), pl.Float64),
}
_CLOSING = {"suspect": pl.String, "threat": pl.Float64, "highest": pl.Float64}


@use_case("priorities.priorities", Role.VIEWER, "view")
def priorities(desk: Desk, room: int) -> pl.DataFrame:
    """The cells and lone suspects, of at most `room` people in all, that cover most threat.

    A person counts for their own score or, followed with their whole cell, for their score in it if that is more:
    members who share out the tasks can each look mild. The scores are `alone` and `belonging`, or under a model that
    gives no chance, threat and phi1. Columns kind, id, members, score, adds, and its running total covers.
    """
    from forewarn.model.cells.priorities import choose  # the solver is slow to import

    if not 1 <= room <= MOST_ROOM:
        raise InputError(f"The room is from 1 to {MOST_ROOM:,} suspects, not {room}.")
    past, published = Past(desk.graph), Published(desk)
    cells = [cell for cell in read_ranked(published, 0, room + SPARE_CELLS) if len(cell["members"]) <= room]
    people = published.people(member for cell in cells for member in cell["members"])
    by = "alone" if published_model(past.reader, past.store).chance else "threat"
    options, rows = [], []
    for cell in cells:
        own = [getattr(people[member], by) or 0.0 for member in cell["members"]]
        within = cell["belonging"] or [cell["phi1"]] * len(own)
        if any(map(gt, within, own)):
            options.append(dict(zip(cell["members"], map(max, own, within), strict=True)))
            rows.append(
                ("cell", cell["id"], cell["members"], cell["phi1"] if cell["chance"] is None else cell["chance"])
            )
    for one in (
        highest_threats(past, room)
        if by == "threat"
        else past.seen.rows("suspects/likeliest_alone", slice=past.number, limit=room)
    ):
        options.append({one["suspect"]: one[by]})
        rows.append(("suspect", one["suspect"], [one["suspect"]], one[by]))
    table = pl.DataFrame([(*rows[index], adds) for index, adds in choose(options, room)], _CHOSEN, orient="row")
    desk.concerning(table["members"].explode().drop_nulls())
    return reviews.flagged(desk, table.with_columns(covers=pl.col("adds").cum_sum()))


@use_case("priorities.closing", Role.VIEWER, "view")
def closing(desk: Desk, below: float = 0.05, slices: int = 12, limit: int = 50) -> pl.DataFrame:
    """Who has been `below` a threat for `slices` slices on end, and is no lead, in no cell and in no open alert.

    Columns suspect, threat, highest, and monitored: the share of observables and time that the quiet rests on.
    """
    if not (0 < below <= 1 and slices >= 1 and limit >= 1):
        raise InputError("Give a threat above 0 and at most 1, at least one slice, and a limit of at least 1.")
    past = Past(desk.graph)
    model, first = past.model, past.number - slices + 1
    wanted = {"slice": past.number, "below": below, "slices": slices, "limit": limit}
    table = pl.DataFrame(desk.graph.rows("suspects/closing", **wanted) if first >= 1 else [], _CLOSING)
    desk.concerning(table["suspect"])
    people, numbers = table.select(a="suspect", b="suspect"), range(max(first, 1), past.number + 1)
    records = past.history.facts.coverage(model.observables, numbers[0], past.number, table["suspect"].to_list())
    shares = np.hstack(list(coverage.covered_in(model.calendar, model.observables, records, people, numbers)))
    table = table.with_columns(
        monitored=shares.sum(axis=1) / max(shares.shape[1], 1), members=pl.concat_list("suspect")
    )
    return reviews.flagged(desk, table).drop("members")


def highest_threats(past: Past, limit: int, floor: float = 0) -> list[Row]:
    return past.seen.rows("suspects/highest_threats", slice=past.number, floor=floor, limit=limit)
