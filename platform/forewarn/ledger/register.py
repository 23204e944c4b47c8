"""Writes spells, identifiers, declared ties, cells and coverage, and marks what each change touches."""

from collections import Counter

import polars as pl

from forewarn.graph import lookup, marks
from forewarn.graph.buckets import buckets_of
from forewarn.graph.client import Transaction, as_lists
from forewarn.graph.store import Store
from forewarn.ledger import versions
from forewarn.ledger.horizon import horizon_of
from forewarn.ledger.ownership import reattribute
from forewarn.model.calendar import epoch_ms
from forewarn.model.coverage import QUIET
from forewarn.model.records import KEYS, PEOPLE, SCHEMAS

_RELATIONSHIPS = ("ties", "cells")


def rewrite(tx: Transaction, store: Store, kind: str, people: list[str], edit: versions.Edit) -> Counter[str]:
    """Edits some people's versions. Counts rows `added`, `changed`, `reopened` and `reattributed`."""
    before, kept = versions.in_force(tx, kind, people), versions.superseded(tx, kind, people)
    after, keep = versions.settle(kind, edit(pl.concat([before, kept], how="diagonal")))
    gone, come = versions.lacking(kind, before, after), versions.lacking(kind, after, before)
    changes = versions.moments(kind, gone, come)
    stored_as = "relationships" if kind in _RELATIONSHIPS else "nodes"

    _run(tx, f"register/delete_{stored_as}", gone.select("element"))
    _run(
        tx, f"register/create_{kind}", come.with_columns(bucket=buckets_of(come["id"])) if kind == "suspects" else come
    )
    same = before.join(after.drop("element", strict=False), on=list(SCHEMAS[kind]), nulls_equal=True)
    claimed = same.filter(pl.col("imports") != pl.col("imports_right"))
    _run(tx, f"register/claim_{stored_as}", claimed.select("element", imports="imports_right"))
    _run(tx, "register/delete_nodes", versions.lacking(kind, kept, keep, "removed", "imports").select("element"))
    archive = versions.lacking(kind, keep, kept, "removed", "imports").select(
        "imports",
        "removed",
        versions.filed_under(kind),
        versions.as_json(kind),
        people=pl.concat_list(PEOPLE[kind]).list.drop_nulls(),
    )
    _run(tx, "register/create_superseded", archive, kind=kind)

    if kind == "suspects":
        lookup.refresh(tx, list({*gone["id"], *come["id"]}))
    if kind == "cells":
        tx.run("register/settle_cells", ids=list({*before["cell"], *come["cell"]}))
    added = come.join(gone, on=KEYS[kind], how="anti", nulls_equal=True).height
    counts = Counter(added=added, changed=gone.height)
    if kind == "suspects":
        still_open = come.filter(pl.col("closed").is_null())
        counts["reopened"] = gone.drop_nulls("closed").join(still_open, KEYS[kind], how="semi").height
    if changes.height:
        _touch(tx, store, kind, changes)
        if kind in ("suspects", "identifiers"):
            tx.run("outside/touch", people=versions.people_in(kind, changes))
            since = max(changes["time"].dt.epoch("ms").to_numpy().min(), epoch_ms(horizon_of(store)))
            identifiers = changes["identifier"].to_list() if kind == "identifiers" else []
            counts["reattributed"] = reattribute(
                tx, versions.people_in(kind, changes), identifiers, int(since), store.model.calendar
            )
    return counts


def _run(tx: Transaction, name: str, rows: pl.DataFrame, **parameters: str) -> None:
    if rows.height:
        tx.run(name, **as_lists(rows), **parameters)


def _touch(tx: Transaction, store: Store, kind: str, changes: pl.DataFrame) -> None:
    model = store.model
    changes = changes.with_columns(slice=model.calendar.first_slices(changes["time"]))
    changes = changes.filter(pl.col("slice") <= tx.row("marks/reached")["slice"])
    if kind == "coverage":
        changes = changes.filter(pl.col("status") != QUIET)
    if kind == "ties":
        marks.touch_pairs(tx, changes)
    elif kind == "cells":
        for since, cells in changes.group_by("slice").agg(pl.col("cell").unique()).iter_rows():
            marks.touch_cells(tx, cells, since)
    elif kind == "suspects":
        _touch_people(tx, changes, "id")
    elif kind == "coverage" and changes["suspect"].has_nulls():
        marks.touch_everything(tx)
    elif kind == "coverage":
        channel, pair = pl.col("stream").is_in(list(model.channels)), pl.col("other").is_not_null()
        marks.touch_suspects(tx, changes.filter(~channel))
        marks.touch_pairs(tx, changes.filter(pair).select("slice", a="suspect", b="other"))
        _touch_people(tx, changes.filter(channel & ~pair), "suspect")


def _touch_people(tx: Transaction, changes: pl.DataFrame, column: str) -> None:
    for since, people in changes.group_by("slice").agg(pl.col(column).unique()).iter_rows():
        marks.touch_people(tx, people, since)
