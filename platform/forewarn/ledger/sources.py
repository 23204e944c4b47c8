"""The sources of a contact that several imports brought. All stand in its `source`, and each goes with its import."""

from typing import Any

import polars as pl

from forewarn.intake.check.both_ends import SOURCES_JOINED_BY
from forewarn.model.arrays import schema

_SCHEMA = schema({"element": pl.String, "source": pl.String, "source_imports": pl.List(pl.Int64)})


def with_those_of(known: pl.DataFrame, new: pl.DataFrame, import_id: int) -> pl.DataFrame:
    """`known` has stored rows, each with the number of its `twin` among the `new` rows."""
    both = known.join(new.select(twin="number", further="source"), on="twin")
    both = both.filter(pl.col("further").is_not_null(), pl.col("further").ne_missing(pl.col("source")))
    changed = {}
    for row in both.iter_rows(named=True):
        held = _by_import(row)
        changed[row["element"]] = dict.fromkeys([*held, *_parts(row["further"])], import_id) | held
    return _updated(known, changed)


def without(rows: pl.DataFrame, import_id: int) -> pl.DataFrame:
    changed = {
        row["element"]: {source: by for source, by in _by_import(row).items() if by != import_id}
        for row in rows.filter(pl.col("source_imports").list.contains(import_id)).iter_rows(named=True)
    }
    return _updated(rows, changed)


def _parts(source: str | None) -> list[str]:
    return source.split(SOURCES_JOINED_BY) if source else []


def _by_import(row: dict[str, Any]) -> dict[str, int]:
    parts = _parts(row["source"])
    return dict(zip(parts, row["source_imports"] or [row["import"]] * len(parts), strict=False))


def _updated(rows: pl.DataFrame, changed: dict[str, dict[str, int]]) -> pl.DataFrame:
    rows = rows.with_columns(former_source="source")
    values = [(element, SOURCES_JOINED_BY.join(held) or None, list(held.values())) for element, held in changed.items()]
    return (
        rows.update(pl.DataFrame(values, _SCHEMA, orient="row"), on="element", include_nulls=True) if values else rows
    )
