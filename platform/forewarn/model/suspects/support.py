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
# A score rests on a source if at least this share of its evidence, beyond the everyday, would go with that source.
SOLE_SHARE = 0.8
# The everyday is set aside only for a source that brings so many reports, and two thirds of all.
MANY = 5


def recent(model: Model) -> int:
    """How many of the latest slices a score is taken to rest on."""
    return max(model.candidates.window, model.chance.window if model.chance else 0)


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
    within, key = pl.col("slice").is_between(first, last), source_key(pl.col("source"))
    total = float(support(model, reported).filter(within)["worth"].sum())
    usual = everyday(model) * reported.activities["suspect"].n_unique() * (last - max(first, 1) + 1)
    # No source can take more away than its own reports bring, which rules nearly all of them out at once.
    apart = replace(reported, activities=reported.activities.with_columns(event=pl.lit(None, pl.String)))
    own = support(model, apart).drop_nulls("source").group_by(key.alias("key")).agg(pl.min("source"), pl.sum("worth"))
    possible = own.filter(pl.col("worth") >= total / 2, total > 0).sort(-pl.col("worth"), "key")
    for name, source, _ in possible.iter_rows():
        others = key.ne_missing(pl.lit(name))
        activities, judgements = reported.activities.filter(others), reported.judgements.filter(others)
        rest = support(model, replace(reported, activities=activities, judgements=judgements)).filter(within)
        left = float(rest["worth"].sum())
        # What others report of anybody, every day, is not what a high score rests on.
        aside = min(left, usual) if total - left >= max(MANY, 2 * left) else 0
        if total - left >= SOLE_SHARE * (total - aside):
            return str(source)
    return None
