"""How much evidence stands behind some people's scores, and on whom it rests.

It is measured in reports that count in full. A score will not do, since it stops growing near 1. The facts here hold
reports as they came, before `counted`.
"""

import math
from dataclasses import replace

import polars as pl

from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.suspects.reports import counted, source_key

# A judgement with this likelihood ratio is worth one report.
RATIO_OF_A_REPORT = 3
# A score rests on a source if at least this share of its evidence would go with that source.
SOLE_SHARE = 0.8


def support(model: Model, reported: Facts) -> pl.DataFrame:
    """Columns slice, source and worth: a row for each event and judgement that points towards some task."""
    events = counted(model, reported).activities
    units = _units(model)
    worth = pl.col("amount") / pl.col("observable").replace_strict(units, default=None, return_dtype=pl.Float64)
    judged = model.calendar.sliced(reported.judgements)
    return pl.concat(
        [
            events.select("slice", "source", worth=worth),
            judged.select("slice", "source", worth=pl.col("ratio").log(RATIO_OF_A_REPORT)),
        ]
    ).filter(pl.col("worth") > 0)


def everyday(model: Model) -> float:
    """The worth of what is seen in a slice of one person who is up to nothing."""
    watched = {name: unit for name, unit in _units(model).items() if model.observables[name].monitored == "everyone"}
    return math.fsum(max(model.observables[name].mean, 0) / unit for name, unit in watched.items())


def _units(model: Model) -> dict[str, float]:
    """One report's amount: 1 where acts are counted, and a deviation where amounts are large, as sums of money are."""
    bearing = {name for task in model.tasks.values() if task.slope > 0 for name in task.observables}
    return {name: max(model.observables[name].deviation, 1.0) for name in bearing}


def sole_source(model: Model, reported: Facts, first: int, last: int) -> str | None:
    """The source without which little or none of the evidence of these slices would remain."""
    within = pl.col("slice").is_between(first, last)
    rows = support(model, reported).filter(within)
    key = source_key(pl.col("source"))
    alone = rows.drop_nulls("source").group_by(key.alias("key")).agg(pl.col("source").min(), pl.col("worth").sum())
    # Events with several sources have none here, and one of those sources may yet carry them all.
    named = pl.concat(frame.select(key.alias("key"), "source") for frame in (reported.activities, reported.judgements))
    total, shared = rows["worth"].sum(), rows.filter(pl.col("source").is_null())["worth"].sum()
    possible = named.drop_nulls().group_by("key").min().join(alone.select("key", "worth"), on="key", how="left")
    possible = possible.filter(pl.col("worth").fill_null(0) + shared >= SOLE_SHARE * total, total > 0)
    for name, source in possible.sort(-pl.col("worth").fill_null(0), "key").select("key", "source").iter_rows():
        others = key.ne_missing(pl.lit(name))
        rest = replace(
            reported, activities=reported.activities.filter(others), judgements=reported.judgements.filter(others)
        )
        if support(model, rest).filter(within)["worth"].sum() <= (1 - SOLE_SHARE) * total:
            return str(source)
    return None
