"""Puts people's names beside their ids, in a list that someone will read in a spreadsheet."""

from collections.abc import Iterable, Iterator

import polars as pl

from forewarn.casework.access import Desk, Role, use_case

# For each list, its columns of ids and those that get their names. These come last, so that no other column moves.
NAMED = {
    "suspects": {"id": "name"},
    "ties": {"a": "a_name", "b": "b_name"},
    "cells": {"members": "names"},
    "alerts": {"members": "names"},
    "priorities": {"members": "names"},
    "reviews": {"id": "name"},
    "shared": {"suspects": "names"},
    "successors": {"suspect": "name", "taken_over": "names"},
}


@use_case("views.names.beside", Role.VIEWER, "export", noting="kind")
def beside(desk: Desk, kind: str, frames: pl.DataFrame | Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Someone without a name is given by their id."""
    for frame in [frames] if isinstance(frames, pl.DataFrame) else frames:
        for column, heading in NAMED[kind].items():
            several = frame.schema[column] == pl.List
            ids = (frame[column].explode() if several else frame[column]).drop_nulls().unique().to_list()
            names = {row["id"]: row["name"] for row in desk.graph.rows("views/names", ids=ids)}
            desk.concerning(names)
            # A semicolon parts one name from the next.
            each = pl.element().replace(names).str.replace_all(";", ",")
            named = pl.col(column).list.eval(each) if several else pl.col(column).replace(names)
            frame = frame.with_columns(named.alias(heading))
        yield frame
