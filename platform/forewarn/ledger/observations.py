"""Contacts, activities and judgements in the graph, as one frame for all three kinds."""

from collections.abc import Iterator
from typing import TypeAlias

import polars as pl

from forewarn.graph import marks
from forewarn.graph.buckets import buckets_of
from forewarn.graph.client import Reader, Transaction, as_lists
from forewarn.model.arrays import schema
from forewarn.model.calendar import Calendar
from forewarn.model.records import SCHEMAS, TIME, Records

BATCH = 10_000
RETRACTED = "retracted"

# `suspect` is a contact's sender, and `amount` a judgement's ratio. A row with a `reason` is withdrawn.
# An activity's `given_event` is the event that its file gave, which `event` is until an analyst changes it.
# A contact is `seen_by` the end, a (the sender) or b, from whose records it came. Its `source` may join several, and
# `source_imports` then says which import brought each.
SCHEMA = schema(
    {"element": pl.String, "number": pl.Int64, "import": pl.Int64, "also": pl.List(pl.Int64), "time": TIME}
    | dict.fromkeys(["kind", "suspect", "recipient", "stream"], pl.String)
    | {"amount": pl.Float64}
    | dict.fromkeys(["id", "source", "grade", "given", "given_recipient", "reason", "event", "given_event"], pl.String)
    | {"share": pl.Float64, "seen_by": pl.String, "source_imports": pl.List(pl.Int64)}
)
ObservationRows: TypeAlias = pl.DataFrame  # with those columns


_RECORD_NAMES = {
    "contacts": {
        "a": "suspect",
        "b": "recipient",
        "channel": "stream",
        "given_a": "given",
        "given_b": "given_recipient",
    },
    "activities": {"observable": "stream", "given_suspect": "given"},
    "judgements": {"task": "stream", "ratio": "amount", "given_suspect": "given"},
}


def to_records(kind: str, rows: ObservationRows) -> Records:
    """Those of one kind that count."""
    counted = rows.filter(pl.col("kind") == kind, pl.col("reason").is_null())
    return counted.select(pl.col(_RECORD_NAMES[kind].get(name, name)).alias(name) for name in SCHEMAS[kind])


def from_records(kind: str, records: Records) -> ObservationRows:
    rows = records.rename(_RECORD_NAMES[kind]).with_columns(kind=pl.lit(kind))
    if kind == "activities":
        rows = rows.with_columns(given_event="event")
    return pl.concat([pl.DataFrame(schema=SCHEMA), rows], how="diagonal")


def placed(rows: ObservationRows, calendar: Calendar) -> ObservationRows:
    """With the slice, the pair in order, and the bucket."""
    if "bucket" in rows.columns:
        return rows
    rows = rows.with_columns(
        slice=calendar.slices_of(rows["time"]),
        a=pl.min_horizontal("suspect", "recipient"),
        b=pl.max_horizontal("suspect", "recipient"),
    )
    return rows.with_columns(bucket=buckets_of(rows["a"]))


def read(reader: Reader, elements: list[str]) -> ObservationRows:
    return pl.concat([pl.DataFrame(schema=SCHEMA), *read_batches(reader, elements)])


def read_batches(reader: Reader, elements: list[str]) -> Iterator[ObservationRows]:
    for start in range(0, len(elements), BATCH):
        yield reader.columns("observations/read", SCHEMA, elements=elements[start : start + BATCH])


def create(tx: Transaction, rows: ObservationRows, calendar: Calendar) -> None:
    rows = rows.with_columns(_lists())
    if (withdrawn := rows.filter(pl.col("reason").is_not_null())).height:
        tx.run("observations/create_withdrawn", **as_lists(withdrawn))
    counted = placed(rows.filter(pl.col("reason").is_null()), calendar)
    for (kind, stream), group in counted.group_by("kind", "stream"):
        # A column of nulls need not travel: an item of a null list is null too.
        # The others go in one map, or Neo4j would plan the query again for each choice of blank columns.
        blank = [column.name for column in group if column.null_count() == group.height]
        lists = as_lists(group.drop("kind", "stream", *blank))
        tx.run(f"observations/create_{kind}", stream=stream, columns=lists)
    _count_sources(tx, rows, 1)
    _touch(tx, counted)


def delete(tx: Transaction, rows: ObservationRows, calendar: Calendar) -> None:
    if rows.height:
        tx.run("register/delete_nodes", element=rows["element"].to_list())
        _count_sources(tx, rows, -1)
        _touch(tx, placed(rows.filter(pl.col("reason").is_null()), calendar))


def rewrite(tx: Transaction, rows: ObservationRows, calendar: Calendar, **values: pl.Expr) -> None:
    """Gives stored rows other values."""
    delete(tx, rows, calendar)
    create(tx, rows.with_columns(**values).select(SCHEMA.names()), calendar)


def set_claims(tx: Transaction, rows: ObservationRows) -> None:
    if rows.height:
        tx.run("observations/claim", **as_lists(rows.select("element", "import", "source", *_lists())))
    if "former_source" in rows.columns:  # from ledger/sources.py
        changed = rows.filter(pl.col("source").ne_missing(pl.col("former_source")))
        _count_sources(tx, changed.with_columns(source="former_source"), -1)
        _count_sources(tx, changed, 1)


def _count_sources(tx: Transaction, rows: ObservationRows, sign: int) -> None:
    named = rows.drop_nulls("source").group_by("source")
    if (counts := named.agg(records=pl.len().cast(pl.Int64) * sign, latest=pl.max("time"))).height:
        tx.run("sources/count", **as_lists(counts))


def _lists() -> list[pl.Expr]:
    """An empty list is not stored."""
    return [pl.when(pl.col(name).list.len() > 0).then(name) for name in ("also", "source_imports")]


def _touch(tx: Transaction, rows: ObservationRows) -> None:
    contact = pl.col("kind") == "contacts"
    if (contacts := rows.filter(contact)).height:
        marks.touch_pairs(tx, contacts)
    if (others := rows.filter(~contact)).height:
        marks.touch_suspects(tx, others)
        marks.touch_events(tx, others.select("suspect", "event", observable="stream"))
