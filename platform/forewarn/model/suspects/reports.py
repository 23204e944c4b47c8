"""From reports of activities to the events that the model counts.

A report has the columns of an activity, and may have `regrade`, which outweighs its `grade`. Whoever passes one report
of an event must pass them all, whatever their slices.
"""

from dataclasses import replace

import polars as pl

from forewarn.model.coverage import EXPLAINED
from forewarn.model.records import Facts
from forewarn.model.spec import Model
from forewarn.model.spec.grades import Grades

EVENT = ["suspect", "observable", "event"]


def source_key(source: pl.Expr) -> pl.Expr:
    """'Informant A' and 'informant a' are one source, and cannot corroborate each other."""
    return source.str.to_lowercase()


def regraded(reports: pl.DataFrame, regradings: pl.DataFrame) -> pl.DataFrame:
    """With `regrade`. `regradings` has source, grade and from, oldest first; of those that apply, the latest holds."""
    reports = reports.with_columns(regrade=pl.lit(None, pl.String))
    for source, grade, start in regradings.select(source_key(pl.col("source")), "grade", "from").iter_rows():
        applies = (source_key(pl.col("source")) == pl.lit(source)) & (pl.col("time") >= start if start else True)
        reports = reports.with_columns(regrade=pl.when(applies).then(pl.lit(grade)).otherwise("regrade"))
    return reports


def counted(model: Model, facts: Facts) -> Facts:
    """The facts as `step_suspects` takes them: an activity is an event, whose amount is weighed by its credibility.

    It has a `slice` and no grade. Its `source` is null where there are several or none, and its other columns are those
    of its earliest report.
    """
    reports = weigh(model, facts.activities, facts.coverage).filter(pl.col("credibility") > 0)
    one_source = source_key(pl.col("source")).n_unique() == 1
    kept = [name for name in reports.columns if name in ("time", "slice", "id", *EVENT)]
    events = reports.group_by("occasion", maintain_order=True).agg(
        pl.col(kept).get(pl.col("time").arg_min()),
        amount=pl.col("counted").sum(),
        source=pl.when(one_source).then(pl.col("source").first()),
    )
    return replace(facts, activities=events.drop("occasion"))


def weigh(model: Model, reports: pl.DataFrame, coverage: pl.DataFrame) -> pl.DataFrame:
    """Every report, with what the model makes of it:

    occasion     a number that the reports of one event share
    slice        the event's, which is that of its earliest report
    explained    whether an innocent explanation covers the event
    credibility  the weight of the report's grade; 0 if it is explained
    counted      what it adds to the event's amount
    """
    reports = model.calendar.sliced(reports).with_columns(occasion=pl.int_range(pl.len()))
    if model.grades:
        together = pl.when(pl.col("event").is_not_null()).then(pl.col("occasion").min().over(EVENT))
        reports = reports.with_columns(occasion=together.otherwise("occasion"))
        reports = reports.with_columns(pl.col("slice").min().over("occasion"))
    reports = reports.with_columns(explained=pl.col("occasion").is_in(_explained(reports, coverage).implode()))
    weight = _weights(model.grades, reports) if model.grades else pl.lit(1.0)
    reports = reports.with_columns(credibility=pl.when("explained").then(0.0).otherwise(weight))
    shared = pl.col("occasion").is_duplicated()
    alone = reports.filter(~shared).with_columns(counted=pl.col("amount") * pl.col("credibility"))
    return pl.concat([alone, _together(reports.filter(shared))])


def _weights(grades: Grades, reports: pl.DataFrame) -> pl.Expr:
    grade = pl.coalesce(pl.col("regrade", "grade")) if "regrade" in reports.columns else pl.col("grade")
    known = {name: grades.weight(name) for name in reports.select(grade).to_series().drop_nulls().unique()}
    # Imports refuse an unknown grade, but an erasure may since have blanked one.
    return grade.replace_strict(known, default=None, return_dtype=pl.Float64).fill_null(grades.ungraded)


def _explained(reports: pl.DataFrame, coverage: pl.DataFrame) -> pl.Series:
    periods = coverage.filter(status=EXPLAINED).select("suspect", "from", "to", observable="stream")
    theirs = reports.select("occasion", "suspect", "observable", "time").join(periods, on=["suspect", "observable"])
    time = pl.col("time").min().over("occasion")
    return theirs.filter((time >= pl.col("from")).fill_null(True), (time < pl.col("to")).fill_null(True))["occasion"]


def _together(reports: pl.DataFrame) -> pl.DataFrame:
    """Each source is right with the chance that its grade gives, independently, and the largest true amount stands.

    So sources that agree give 1 - (1 - a)(1 - b)..., and one that claims more adds only its share of the excess.
    A source speaks once, by its weightiest report. Reports that name no source may all come from one.
    """
    claim, source = pl.col("amount") * pl.col("credibility"), source_key(pl.col("source"))
    ordered = reports.sort(-claim, -pl.col("credibility"), "time", "source")
    ordered = ordered.with_columns(heard=pl.col("credibility") * pl.struct("occasion", source).is_first_distinct())
    ordered = ordered.sort(-pl.col("amount"), -pl.col("heard"), "time", "source")
    all_before_wrong = (1 - pl.col("heard")).cum_prod().shift(fill_value=1.0).over("occasion")
    return ordered.with_columns(counted=pl.col("amount") * pl.col("heard") * all_before_wrong).drop("heard")
