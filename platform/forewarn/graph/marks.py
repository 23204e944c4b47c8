"""A change to the past marks what it touches, in the same transaction, and the next update replays only that.

Marking is cheap and harmless when nothing has been scored that far, so mark every change. Cells follow their
members and ties by themselves.
"""

from collections.abc import Sequence

import polars as pl

from forewarn.graph.buckets import EVERY_BUCKET, buckets_of
from forewarn.graph.client import Reader, Transaction, as_lists
from forewarn.model.ties.summaries import undirected

_PAIRS = {"a": pl.String, "b": pl.String}


def touch_pairs(tx: Transaction, pairs: pl.DataFrame) -> None:
    """Columns a, b (in either order) and slice: for a contact, a declared tie or a pair's coverage."""
    _add(tx, "ties", undirected(pairs.select("a", "b", "slice")))


def touch_suspects(tx: Transaction, suspects: pl.DataFrame) -> None:
    """Columns suspect and slice: for an activity, a judgement or the coverage of an observable."""
    _add(tx, "suspects", suspects.select("slice", a="suspect"))


def touch_events(tx: Transaction, reports: pl.DataFrame) -> None:
    """Columns suspect, observable and event: for a report that joins or leaves an event, which may lie earlier."""
    if (events := reports.drop_nulls("event").unique()).height and _reached(tx):
        touch_suspects(tx, tx.columns("marks/events", {"suspect": pl.String, "slice": pl.Int64}, **as_lists(events)))


def touch_people(tx: Transaction, ids: Sequence[str], since: int = 1) -> None:
    """Suspects and all their ties: for a spell, a suspect's coverage, a restriction or an erasure.

    The ties are looked up now, so call this before deleting contacts and after adding them.
    """
    if ids and since <= _reached(tx):
        touch_suspects(tx, pl.DataFrame({"suspect": ids, "slice": since}))
        touch_pairs(tx, tx.columns("marks/pairs_of", _PAIRS, ids=list(ids)).with_columns(slice=since))


def touch_cells(tx: Transaction, ids: Sequence[str], since: int = 1) -> None:
    """Declared cells whose membership or profile has changed, or that are gone."""
    _add(tx, "cells", pl.DataFrame({"a": ids}, schema={"a": pl.String}).with_columns(slice=since))


def touch_everything(tx: Transaction) -> None:
    """For a new model, or everyone's coverage in the past."""
    if _reached(tx):
        tx.run("marks/everything")


def marked(reader: Reader, job: str, buckets: Sequence[int] = EVERY_BUCKET, with_done: bool = False) -> pl.DataFrame:
    """Columns a, b (empty but for ties) and since."""
    marks = reader.columns(
        "marks/read", _PAIRS | {"since": pl.Int64}, job=job, buckets=list(buckets), with_done=with_done
    )
    return marks.group_by("a", "b").agg(pl.col("since").min())


def pending(reader: Reader) -> dict[str, int]:
    """The first slice that each job must replay. Empty when the published scores are up to date."""
    return {row["job"]: row["since"] for row in reader.rows("marks/pending")}


def _reached(tx: Transaction) -> int:
    return int(tx.row("marks/reached")["slice"])


def _add(tx: Transaction, job: str, touched: pl.DataFrame) -> None:
    keys = [name for name in _PAIRS if name in touched.columns]
    past = touched.filter(pl.col("slice").clip(1) <= _reached(tx)).group_by(keys).agg(pl.col("slice").min().clip(1))
    if not past.is_empty():
        marks = past.group_by(buckets_of(past["a"]).alias("bucket")).agg(*keys, since=pl.col("slice").min())
        tx.run("marks/add", job=job, marks=marks.to_dicts())
