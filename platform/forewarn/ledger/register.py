"""Writes spells, identifiers, declared ties, cells and coverage, and marks what each change touches."""

from collections import Counter
from collections.abc import Callable
from datetime import UTC, datetime

import polars as pl

from forewarn.graph import marks
from forewarn.graph.buckets import buckets_of
from forewarn.graph.client import Transaction, as_lists
from forewarn.graph.store import Store
from forewarn.ledger import versions
from forewarn.ledger.attribution import reattribute
from forewarn.model.calendar import epoch_ms
from forewarn.model.records import KEYS, PEOPLE, SCHEMAS

Edit = Callable[[pl.DataFrame], pl.DataFrame]

_RELATIONSHIPS = ("ties", "cells")
_UNSCORED = ("authority", "name", "review_by")
_ALWAYS = datetime(1900, 1, 1, tzinfo=UTC)


def rewrite(tx: Transaction, store: Store, kind: str, people: list[str], edit: Edit) -> Counter[str]:
    """Edits the versions filed under some people. Counts rows `added`, `changed` and `reattributed`."""
    before, kept = versions.in_force(tx, kind, people), versions.superseded(tx, kind, people)
    after, keep = versions.settle(kind, edit(pl.concat([before, kept], how="diagonal")))
    gone, come = versions.lacking(kind, before, after), versions.lacking(kind, after, before)
    changes = moments(kind, gone, come)
    stored_as = "relationships" if kind in _RELATIONSHIPS else "nodes"

    _run(tx, f"register/delete_{stored_as}", gone.select("element"))
    _run(
        tx, f"register/create_{kind}", come.with_columns(bucket=buckets_of(come["id"])) if kind == "suspects" else come
    )
    same = before.join(after.drop("element", strict=False), on=list(SCHEMAS[kind]), nulls_equal=True)
    vouched = same.filter(pl.col("imports") != pl.col("imports_right"))
    _run(tx, f"register/claim_{stored_as}", vouched.select("element", imports="imports_right"))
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
        tx.run("register/set_names", ids=list({*gone["id"], *come["id"]}))
    if kind == "cells":
        tx.run("register/settle_cells", ids=list({*before["cell"], *come["cell"]}))
    added = come.join(gone, on=KEYS[kind], how="anti", nulls_equal=True).height
    counts = Counter(added=added, changed=gone.height)
    if changes.height:
        _touch(tx, store, kind, changes)
        if kind in ("suspects", "identifiers"):
            since = max(changes["time"].dt.epoch("ms").to_numpy().min(), epoch_ms(horizon_of(store)))
            identifiers = changes["identifier"].to_list() if kind == "identifiers" else []
            counts["reattributed"] = reattribute(
                tx, versions.people_in(kind, changes), identifiers, int(since), store.model.calendar
            )
    return counts


def horizon_of(store: Store) -> datetime:
    """The first moment that can still be changed."""
    return store.model.calendar.ends(store.horizon).astimezone(UTC) if store.horizon else _ALWAYS


def moments(kind: str, gone: pl.DataFrame, come: pl.DataFrame) -> pl.DataFrame:
    """The key of each record that the model would now read otherwise, with the `time` from which it would."""
    start, end = ("opened", "closed") if kind == "suspects" else ("from", "to")
    scored = [name for name in SCHEMAS[kind] if name not in (*_UNSCORED, end)]
    ends = pl.col(end) if end in SCHEMAS[kind] else pl.lit(None, SCHEMAS[kind][start])
    both = pl.concat([gone.select(*scored, end=ends), come.select(*scored, end=ends)])
    # A record on both sides differs at most in its end, and then only from the earlier end.
    paired = both.group_by(scored).agg(sides=pl.len(), ends=pl.col("end").n_unique(), end=pl.col("end").min())
    return paired.filter((pl.col("sides") == 1) | (pl.col("ends") > 1)).select(
        *KEYS[kind], time=pl.when(pl.col("sides") == 1).then(start).otherwise("end").fill_null(_ALWAYS)
    )


def _run(tx: Transaction, name: str, rows: pl.DataFrame, **parameters: str) -> None:
    if rows.height:
        tx.run(name, **as_lists(rows), **parameters)


def _touch(tx: Transaction, store: Store, kind: str, changes: pl.DataFrame) -> None:
    model = store.model
    changes = changes.with_columns(slice=model.calendar.first_slices(changes["time"]))
    changes = changes.filter(pl.col("slice") <= tx.row("marks/reached")["slice"])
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
