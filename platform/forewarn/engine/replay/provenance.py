"""Observations with their provenance, for explanations, what-ifs and alerts."""

import polars as pl

from forewarn.graph.client import Reader
from forewarn.model.records import TIME
from forewarn.model.spec import Model

_COMMON = {
    "slice": pl.Int64,
    "number": pl.Int64,
    "what": pl.String,
    "amount": pl.Float64,
    "at": TIME,
    "source": pl.String,
    "grade": pl.String,
}


def activities_of(reader: Reader, ids: list[str], first: int, last: int) -> pl.DataFrame:
    """Activities and, where `judged`, judgements: `what` is then the task, and `amount` the ratio."""
    schema = {"suspect": pl.String, "judged": pl.Boolean, **_COMMON}
    return reader.columns("observations/activities_with_sources", schema, ids=ids, first=first, last=last)


def contacts_among(reader: Reader, ids: list[str], first: int, last: int) -> pl.DataFrame:
    """`what` is the channel, and a < b."""
    return reader.columns(
        "observations/contacts_with_sources",
        {"a": pl.String, "b": pl.String, **_COMMON},
        ids=ids,
        first=first,
        last=last,
    )


def everyday_amounts(model: Model) -> dict[str, float]:
    """Only an activity above its observable's mean counts as new evidence."""
    return {name: observable.mean for name, observable in model.observables.items()}
