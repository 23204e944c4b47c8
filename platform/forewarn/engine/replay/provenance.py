"""Observations with their provenance, for explanations, what-ifs and alerts."""

import polars as pl

from forewarn.graph import reports
from forewarn.graph.client import Reader
from forewarn.model.records import TIME, Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.reports import weigh

_COMMON = {
    "slice": pl.Int64,
    "number": pl.Int64,
    "what": pl.String,
    "amount": pl.Float64,
    "at": TIME,
    "source": pl.String,
    "grade": pl.String,
    "reference": pl.String,  # in the system that it came from
}
_AS_REPORTS = {"what": "observable", "at": "time"}
_FROM_REPORTS = {new: old for old, new in _AS_REPORTS.items()}


def activities_of(reader: Reader, ids: list[str], first: int, last: int) -> pl.DataFrame:
    """Activities and, where `judged`, judgements: `what` is then the task, and `amount` the ratio.

    An event comes with all its reports, even those from other slices.
    """
    schema = {"suspect": pl.String, "judged": pl.Boolean, "event": pl.String, "import": pl.Int64, **_COMMON}
    seen = reader.columns("observations/activities_with_sources", schema, ids=ids, first=first, last=last)
    return _with_judgements(reports.completed(reader, reports_in(seen), first, last), seen)


def reported(seen: pl.DataFrame, coverage: pl.DataFrame) -> Facts:
    """The same rows as model/suspects/reports.py takes them."""
    judgements = seen.filter("judged").rename({"what": "task", "amount": "ratio"})
    return Facts(activities=reports_in(seen), judgements=judgements, coverage=coverage)


def reports_in(seen: pl.DataFrame) -> pl.DataFrame:
    return seen.remove("judged").drop("judged").rename(_AS_REPORTS)


def weighed(model: Model, seen: pl.DataFrame, coverage: pl.DataFrame) -> pl.DataFrame:
    """With the columns that `weigh` adds, which are null for a judgement."""
    return _with_judgements(weigh(model, reports_in(seen), coverage), seen)


def _with_judgements(activities: pl.DataFrame, seen: pl.DataFrame) -> pl.DataFrame:
    activities = activities.rename(_FROM_REPORTS).with_columns(judged=False)
    return pl.concat([activities, seen.filter("judged")], how="diagonal")


def contacts_among(reader: Reader, ids: list[str], first: int, last: int) -> pl.DataFrame:
    """`what` is the channel, and a < b."""
    return reader.columns(
        "observations/contacts_with_sources",
        {"a": pl.String, "b": pl.String, "share": pl.Float64, **_COMMON},
        ids=ids,
        first=first,
        last=last,
    )
