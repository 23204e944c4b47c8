"""Reports that look like one event, though nothing says so. Only a person joins them."""

from datetime import timedelta

import polars as pl

from forewarn.model.suspects.reports import source_key

WITHIN = timedelta(hours=6)
_ACT = ["suspect", "observable"]


def likely_repeats(reports: pl.DataFrame, within: timedelta = WITHIN) -> pl.DataFrame:
    """Groups of one suspect and observable, close in time, not all from one source, and not all with an event.

    They come in order of time within each `group`.
    """
    time = pl.col("time")
    ordered = reports.sort(*_ACT, "time")
    ordered = ordered.with_columns(chain=(time.diff().over(_ACT) > within).fill_null(True).cum_sum())
    # An unbroken chain, as from a sensor, is cut so that no group is longer than `within`.
    part = (time - time.first().over("chain")).dt.total_milliseconds() // (within // timedelta(milliseconds=1) + 1)
    grouped = ordered.with_columns(part=part).with_columns(group=pl.struct("chain", "part").rle_id().cast(pl.Int64))
    grouped = grouped.filter(pl.col("group").is_duplicated()).drop("chain", "part")
    several = source_key(pl.col("source")).n_unique().over("group") > 1
    return grouped.filter(several, pl.col("event").is_null().any().over("group"))
