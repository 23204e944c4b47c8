"""What reports of activities need before they can be weighed: the rest of their events, and their sources' grades."""

import polars as pl

from forewarn.graph.client import Reader, as_lists
from forewarn.model.arrays import schema
from forewarn.model.records import SCHEMAS, TIME
from forewarn.model.suspects.reports import EVENT, regraded

REPORTS = {"slice": pl.Int64} | {name: kind for name, kind in SCHEMAS["activities"].items() if name != "id"}
REGRADINGS = schema(
    {"number": pl.Int64, "from": TIME, "at": TIME} | dict.fromkeys(["source", "grade", "reason", "by"], pl.String)
)


def regradings(reader: Reader) -> pl.DataFrame:
    return reader.columns("reports/regradings", REGRADINGS)


def completed(reader: Reader, reports: pl.DataFrame, first: int, last: int) -> pl.DataFrame:
    """The reports of slices `first` to `last`, with their events' reports from other slices, and with `regrade`."""
    if (events := reports.select(EVENT).drop_nulls().unique()).height:
        rest = reader.whole.columns(
            "reports/rest_of_events", reports.schema, first=first, last=last, **as_lists(events)
        )
        reports = pl.concat([reports, rest])
    return regraded(reports, regradings(reader))
