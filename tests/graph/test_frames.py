"""Columns from the graph become a frame of the stated types, or an error."""

from datetime import UTC, datetime

import polars as pl
import pytest

from forewarn.errors import ServiceError
from forewarn.graph.client import as_frame
from forewarn.model.records import TIME


def test_whole_numbers_times_boxed_nulls_and_lists_are_read():
    row = {"amount": [1, 2.5], "time": [0, 1000], "source": [[None], ["a"]], "also": [[], [3, 4]]}
    schema = {"amount": pl.Float64, "time": TIME, "source": pl.String, "also": pl.List(pl.Int64)}
    assert as_frame("q", row, schema).rows() == [
        (1.0, datetime(1970, 1, 1, tzinfo=UTC), None, []),
        (2.5, datetime(1970, 1, 1, 0, 0, 1, tzinfo=UTC), "a", [3, 4]),
    ]


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([1.0, "Ada"], pl.Float64),
        ([[None], ["Ada"]], pl.Float64),
        ([1, 2.5], pl.Int64),
        (["Ada", 7], pl.String),
        (["Ada"], TIME),
        ([[1], ["Ada"]], pl.List(pl.Int64)),
    ],
)
def test_a_value_of_the_wrong_type_is_refused_without_being_quoted(values, kind):
    with pytest.raises(ServiceError, match="'column' of the query facts/some") as refusal:
        as_frame("facts/some", {"column": values}, {"column": kind})
    assert "Ada" not in str(refusal.value)
