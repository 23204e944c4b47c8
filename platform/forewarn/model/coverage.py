"""Silence is not absence: the share of a slice in which each stream was monitored."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from forewarn.model.arrays import Flags, Floats, Ints
from forewarn.model.calendar import FAR_FUTURE, Calendar
from forewarn.model.records import CoverageRecords, Pairs
from forewarn.model.spec.suspects import Observable
from forewarn.model.spec.ties import Channel

MONITORED, OUTAGE = "monitored", "outage"
EXPLAINED = "explained"  # one person's conduct has an innocent explanation, and is treated as not monitored
QUIET = "quiet"  # a silent feed was working, which changes no score
STATUSES = (MONITORED, OUTAGE, EXPLAINED, QUIET)

_EVERYONE, _A, _B, _PAIR = range(4)


def covered(
    calendar: Calendar,
    streams: Mapping[str, Channel | Observable],
    records: CoverageRecords,
    pairs: Pairs,
    number: int,
) -> Floats:
    """One row for each of `pairs` (a <= b), one column a stream. A lone suspect is the pair (a, a)."""
    by_default = [stream.monitored == "everyone" for stream in streams.values()]
    shares = np.tile(np.array(by_default, dtype=float), (len(pairs), 1))
    if records.is_empty() or pairs.is_empty():
        return shares
    begin, end = calendar.span(number, number)
    within = records.with_columns(
        start=pl.col("from").dt.epoch("ms").fill_null(begin).clip(begin, end) - begin,
        stop=pl.col("to").dt.epoch("ms").fill_null(FAR_FUTURE).clip(begin, end) - begin,
        outage=pl.col("status") != MONITORED,
    ).filter(pl.col("start") < pl.col("stop"), pl.col("status") != QUIET)
    for column, name in enumerate(streams):
        if not (of_stream := within.filter(stream=name)).is_empty():
            shares[:, column] = _shares(of_stream, pairs, by_default[column], end - begin)
    return shares


def despite_gaps(shares: Floats, observed: Flags) -> Floats:
    """An observation on a stream that was not monitored at all shows that it was. A partial share stands."""
    return np.where(observed & (shares == 0), 1.0, shares)


def _shares(records: pl.DataFrame, pairs: Pairs, by_default: bool, length: int) -> Floats:
    rows = pairs.select("a", "b").with_row_index("row")
    personal = records.filter(pl.col("suspect").is_not_null() & pl.col("other").is_null())
    paired = records.filter(pl.col("other").is_not_null()).with_columns(
        a=pl.min_horizontal("suspect", "other"), b=pl.max_horizontal("suspect", "other")
    )

    def scoped(joined: pl.DataFrame, scope: int) -> pl.DataFrame:
        return joined.select(pl.col("row").cast(pl.Int64), "start", "stop", "outage", scope=scope)

    own = pl.concat(
        [
            scoped(rows.join(personal, left_on="a", right_on="suspect"), _A),
            scoped(rows.join(personal, left_on="b", right_on="suspect"), _B),
            scoped(rows.join(paired, on=["a", "b"]), _PAIR),
        ]
    )
    # One extra row stands for all the pairs that have no record of their own.
    special = np.append(own["row"].unique().to_numpy(), len(pairs))
    general = pl.DataFrame({"row": special}).join(records.filter(pl.col("suspect").is_null()), how="cross")
    time = _time_covered(pl.concat([own, scoped(general, _EVERYONE)]), len(pairs) + 1, by_default, length)
    shares = np.full(len(pairs) + 1, time[-1] / length)
    shares[special] = time[special] / length
    return shares[:-1]


def _time_covered(records: pl.DataFrame, count: int, by_default: bool, length: int) -> Floats:
    """Sweeps each row's records in time order, counting how many of each sort are open."""
    row = np.tile(records["row"].to_numpy(), 2)
    time = np.concatenate([records["start"].to_numpy(), records["stop"].to_numpy()])
    order = np.lexsort((time, row))
    row, time = row[order], time[order]
    change: Ints = np.repeat([1, -1], len(records))[order]
    scope = np.tile(records["scope"].to_numpy(), 2)[order]
    outage = np.tile(records["outage"].to_numpy(), 2)[order]

    def holds(of_scope: int, is_outage: bool) -> Flags:
        return np.cumsum(change * ((scope == of_scope) & (outage == is_outage))) > 0

    everyone = holds(_EVERYONE, False) | by_default
    a, b = ((everyone | holds(end, False)) & ~holds(end, True) for end in (_A, _B))
    monitored = (a | b | holds(_PAIR, False)) & ~holds(_PAIR, True) & ~holds(_EVERYONE, True)
    # No record is open after a row's last event, so the step to the next row counts for nothing.
    departure = (monitored.astype(int) - by_default) * np.diff(time, append=length)
    return np.asarray(by_default * length + np.bincount(row, weights=departure, minlength=count), dtype=float)
