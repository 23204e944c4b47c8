"""Adds an extract's observations, without those that an earlier extract already brought."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

import polars as pl

from forewarn.graph.client import Reader, as_lists
from forewarn.graph.lease import Lease
from forewarn.intake.check.sheets import Checked
from forewarn.intake.read.spool import Spool
from forewarn.ledger import observations
from forewarn.ledger.observations import BATCH, RETRACTED
from forewarn.model.calendar import Calendar

# Source and grade are not part of it: two reports of one call are one call.
_EVENT = ["time", "suspect", "recipient", "stream", "amount"]
_PLACE = ["slice", "bucket"]


def add(
    lease: Lease,
    checked: Checked,
    calendar: Calendar,
    import_id: int,
    first_number: int,
    claim: bool,
    progress: Callable[[float], None],
) -> Counter[str]:
    """Counts the rows `added` and `known`, and those that are `retracted` or have a `reused` id."""
    counts: Counter[str] = Counter()
    for rows in _by_place(checked, calendar, first_number):
        stored = _stored_beside(lease.graph, checked.kind, rows)
        new, known, others = match(rows, stored)
        for batch in new.with_columns(pl.lit(import_id).alias("import")).iter_slices(BATCH):
            lease.write(partial(observations.create, rows=batch, calendar=calendar))
        for batch in (
            known.with_columns(pl.col("also").list.concat(pl.lit(import_id, pl.Int64))).iter_slices(BATCH)
            if claim
            else ()
        ):
            lease.write(partial(observations.set_claims, rows=batch))
        counts["added"] += new.height
        counts["known"] += known.height
        counts["retracted"] += int((known["reason"] == RETRACTED).sum())
        same_record = ["id", "suspect", "stream"]
        counts["reused"] += new.join(others, on=same_record, how="semi").height
        progress((counts["added"] + counts["known"]) / checked.rows.rows)
    return counts


def match(new: pl.DataFrame, stored: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The new rows without a twin, the stored rows with one, and the stored rows without.

    Each stored row answers for one new row, oldest first. Rows with different ids are different.
    """
    if stored.is_empty():
        return new, stored, stored
    everything, bare = pl.lit(True), pl.col("id").is_null()
    left = stored.sort("number")
    for keys, of_new, of_stored in (
        ([*_EVENT, "id"], everything, everything),
        (_EVENT, everything, bare),
        (_EVENT, bare, everything),
    ):
        copy = pl.int_range(pl.len()).over(keys).alias("copy")
        twins = (
            new.filter(of_new)
            .select(*keys, "number", copy)
            .join(left.filter(of_stored).select(*keys, "element", copy), on=[*keys, "copy"], nulls_equal=True)
        )
        new = new.filter(~pl.col("number").is_in(twins["number"].implode()))
        left = left.filter(~pl.col("element").is_in(twins["element"].implode()))
    return new, stored.join(left, on="element", how="anti"), left


def _stored_beside(reader: Reader, kind: str, rows: pl.DataFrame) -> pl.DataFrame:
    times = rows["time"].dt.epoch("ms")
    places = as_lists(rows.select(_PLACE).unique())
    found = reader.row("observations/find_in", kind=kind, begin=times.min(), end=times.max(), **places)
    return observations.read(reader, found["elements"])


def _by_place(checked: Checked, calendar: Calendar, first_number: int) -> Iterator[pl.DataFrame]:
    """The rows in batches that each hold whole places, so that no stored row is read twice."""
    placed, parts = Spool(), Spool()
    sizes = pl.DataFrame(schema=dict.fromkeys([*_PLACE, "len"], pl.Int64))
    for records in checked.rows:
        rows = observations.placed(observations.from_records(checked.kind, records), calendar)
        placed.add(rows.with_columns(number=pl.int_range(pl.len()) + first_number + placed.rows))
        sizes = pl.concat([sizes, rows.select(*_PLACE, len=pl.lit(1, pl.Int64))]).group_by(_PLACE).sum()
    plan = sizes.sort(_PLACE).select(*_PLACE, part=pl.col("len").cum_sum() // (4 * BATCH))
    for rows in placed:
        for (part,), group in rows.join(plan, on=_PLACE).group_by("part"):
            parts.add(group.drop("part"), part)
    for part in parts.parts:
        yield pl.concat(parts.part(part)).sort(*_PLACE, "number")
