"""Loading a case through the real stack, and looking at everything that it left."""

import csv
import json

import polars as pl
import pytest

from forewarn.casework.facts import imports
from forewarn.casework.running import runs
from forewarn.casework.views import exports
from forewarn.graph.answers import plain


def load(desk, case, slices=None):
    imports.import_path(desk, case.folder)
    runs.update(desk, case.end_of(slices or case.slices))


def numbers(desk, since=1, history=True):
    """Every export. A candidate's id depends on its past, so it goes by its members."""
    tables = {kind: pl.concat(getattr(exports, kind)(desk, history)) for kind in ("ties", "suspects", "cells")}
    members = pl.col("members").list.join(";")
    tables["cells"] = tables["cells"].with_columns(
        members, cell=pl.when(origin="candidate").then(members).otherwise("cell")
    )
    keys = {"ties": ["a", "b"], "suspects": ["id"], "cells": ["cell"]}
    return {
        kind: table.filter(pl.col("slice") >= since).sort("slice", *keys[kind]).to_dicts()
        for kind, table in tables.items()
    }


def is_figure(column, value):
    return isinstance(value, float) or (column == "belonging" and isinstance(value, list))


def assert_same(found, expected):
    for kind, rows in expected.items():
        assert rows, f"There are no {kind} to compare."
        assert len(found[kind]) == len(rows), kind
        for one, other in zip(found[kind], rows, strict=True):
            assert one == {
                column: pytest.approx(value, rel=1e-9, abs=1e-12) if is_figure(column, value) else value
                for column, value in other.items()
            }


def ask(desk, text, **parameters):
    with desk.graph.session() as session:
        return session.run(text, parameters).values()


def everything(desk):
    """Each node and relationship with all its properties, as text."""
    found = ask(desk, "MATCH (n) RETURN labels(n), properties(n) AS p") + ask(
        desk, "MATCH ()-[r]->() RETURN type(r), properties(r)"
    )
    as_text = {bytes: lambda value: value.decode("latin-1")}
    return [
        json.dumps(
            [kind, {key: as_text.get(type(value), plain)(value) for key, value in held.items()}], ensure_ascii=False
        )
        for kind, held in found
    ]


def rewrite(case, change):
    """Passes each row of the case's files through `change(kind, row)`, which drops it by returning None."""
    for path in case.folder.glob("*.csv"):
        with path.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        rows = [changed for row in rows if (changed := change(path.stem, row))]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({column: None for row in rows for column in row}))
            writer.writeheader()
            writer.writerows(rows)


def without(suspect):
    return lambda kind, row: None if suspect in map(row.get, ("id", "suspect", "other", "a", "b")) else row
