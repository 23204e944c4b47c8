"""The register keeps every version of a record that a standing import has brought. The latest is in force.

A frame of versions has the kind's columns, `imports`, and `removed` for one that says the record is gone.
"""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import TypeAlias

import polars as pl

from forewarn.graph.client import Reader
from forewarn.model.records import KEYS, PEOPLE, SCHEMAS, Records

Versions: TypeAlias = pl.DataFrame
Edit = Callable[[Versions], Versions]  # from the stored versions to those that should be

ALWAYS = datetime(1900, 1, 1, tzinfo=UTC)
_UNSCORED = ("authority", "operations", "name", "review_by", "reason")
_CLAIM = {"element": pl.String, "imports": pl.List(pl.Int64)}


def filed_under(kind: str) -> pl.Expr:
    """Records are read and written by their first person, which for everyone's coverage is the empty id."""
    return pl.col(PEOPLE[kind][0]).fill_null("").alias("person")


def filed(kind: str, rows: Records) -> list[str]:
    return rows.select(filed_under(kind)).to_series().unique().to_list()


def people_in(kind: str, rows: Records) -> list[str]:
    return pl.concat(rows.select(PEOPLE[kind])).drop_nulls().unique().to_list()


def in_force(reader: Reader, kind: str, people: list[str]) -> Versions:
    rows = reader.columns(f"register/read_{kind}", _CLAIM | dict(SCHEMAS[kind]), people=people)
    return rows.with_columns(removed=False)


def superseded(reader: Reader, kind: str, people: list[str]) -> Versions:
    schema = _CLAIM | {"row": pl.String, "removed": pl.Boolean}
    rows = reader.columns("register/read_superseded", schema, kind=kind, people=people)
    plain = pl.Struct({name: pl.Int64 if form.is_temporal() else form for name, form in SCHEMAS[kind].items()})
    return rows.with_columns(pl.col("row").str.json_decode(plain)).unnest("row").cast(SCHEMAS[kind])


def as_json(kind: str) -> pl.Expr:
    return pl.struct(pl.col(list(SCHEMAS[kind])).to_physical()).struct.json_encode().alias("row")


def with_claims(kind: str, versions: Versions, claims: Versions) -> Versions:
    both = pl.concat([versions.drop("element"), claims], how="diagonal")
    return both.group_by(*SCHEMAS[kind], "removed").agg(pl.col("imports").explode().unique().sort())


def without(versions: Versions, import_id: int) -> Versions:
    rest = versions.with_columns(pl.col("imports").list.filter(pl.element() != import_id))
    return rest.filter(pl.col("imports").list.len() > 0)


def settle(kind: str, versions: Versions) -> tuple[Versions, Versions]:
    """The versions in force, and the rest."""
    latest = pl.col("imports").list.max()
    force = (latest == latest.max().over(KEYS[kind])) & ~pl.col("removed")
    return versions.filter(force), versions.filter(~force)


def outcome(reader: Reader, kind: str, people: list[str], edit: Edit) -> tuple[Versions, Versions]:
    """What is in force, and what would be after an edit."""
    before = in_force(reader, kind, people)
    after, _ = settle(kind, edit(pl.concat([before, superseded(reader, kind, people)], how="diagonal")))
    return before, after


def lacking(kind: str, rows: Records, others: Records, *also: str) -> Records:
    """The rows that have no equal among the others."""
    return rows.join(others, on=[*SCHEMAS[kind], *also], how="anti", nulls_equal=True)


def moments(kind: str, gone: Records, come: Records) -> pl.DataFrame:
    """The key of each record that the model would now read otherwise, with the `time` from which it would."""
    start, end = ("opened", "closed") if kind == "suspects" else ("from", "to")
    scored = [name for name in SCHEMAS[kind] if name not in (*_UNSCORED, end)]
    ends = pl.col(end) if end in SCHEMAS[kind] else pl.lit(None, SCHEMAS[kind][start])
    both = pl.concat([gone.select(*scored, end=ends), come.select(*scored, end=ends)])
    # A record on both sides differs at most in its end, and then only from the earlier end.
    paired = both.group_by(scored).agg(sides=pl.len(), ends=pl.col("end").n_unique(), end=pl.col("end").min())
    return paired.filter((pl.col("sides") == 1) | (pl.col("ends") > 1)).select(
        *KEYS[kind], time=pl.when(pl.col("sides") == 1).then(start).otherwise("end").fill_null(ALWAYS)
    )
