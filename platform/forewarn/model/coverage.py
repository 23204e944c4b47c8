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
    shares: Floats = covered_in(calendar, streams, records, pairs, range(number, number + 1))[0]
    return shares


def covered_in(
    calendar: Calendar,
    streams: Mapping[str, Channel | Observable],
    records: CoverageRecords,
    pairs: Pairs,
    numbers: range,
) -> Floats:
    """The same for a run of slices: slices x pairs x streams."""
    by_default = np.array([stream.monitored == "everyone" for stream in streams.values()])
    if records.is_empty() or pairs.is_empty() or not numbers:
        return np.tile(by_default.astype(float), (len(numbers), len(pairs), 1))
    changing = _changing(calendar, records, numbers)
    begins, ends = np.array([calendar.span(number, number) for number in changing.tolist()]).T
    begin, end = pl.col("begin"), pl.col("end")
    within = (
        records.lazy()
        .join(pl.LazyFrame({"place": np.arange(len(changing)), "begin": begins, "end": ends}), how="cross")
        .with_columns(
            start=pl.col("from").dt.epoch("ms").fill_null(begin).clip(begin, end) - begin,
            stop=pl.col("to").dt.epoch("ms").fill_null(FAR_FUTURE).clip(begin, end) - begin,
            outage=pl.col("status") != MONITORED,
        )
        .filter(pl.col("start") < pl.col("stop"), pl.col("status") != QUIET)
        .collect()
    )
    shares = np.tile(by_default.astype(float), (len(changing), len(pairs), 1))
    for column, name in enumerate(streams):
        if not (of_stream := within.filter(stream=name)).is_empty():
            shares[:, :, column] = _shares(of_stream, pairs, bool(by_default[column]), ends - begins)
    return shares[np.searchsorted(changing, numbers, side="right") - 1]


def _changing(calendar: Calendar, records: CoverageRecords, numbers: range) -> Ints:
    """Coverage differs from the slice before only where a record begins or ends, and in the slice after that."""
    if len(numbers) == 1:
        return np.array(numbers)
    edges = np.concatenate([calendar.first_slices(records["from"]), calendar.last_slices(records["to"])])
    found = np.unique(np.concatenate([[numbers[0]], edges, edges + 1]))
    return found[(numbers[0] <= found) & (found <= numbers[-1])]


def despite_gaps(shares: Floats, observed: Flags) -> Floats:
    """An observation on a stream that was not monitored at all shows that it was. A partial share stands."""
    return np.where(observed & (shares == 0), 1.0, shares)


def _shares(records: pl.DataFrame, pairs: Pairs, by_default: bool, lengths: Ints) -> Floats:
    """Slices x pairs. Each record is cut to the slice at its `place`."""
    rows = pairs.select("a", "b").with_row_index("row")
    personal = records.filter(pl.col("suspect").is_not_null() & pl.col("other").is_null())
    paired = records.filter(pl.col("other").is_not_null()).with_columns(
        a=pl.min_horizontal("suspect", "other"), b=pl.max_horizontal("suspect", "other")
    )
    # In each slice, one extra row stands for all the pairs that have no record of their own.
    shape = len(lengths), len(pairs) + 1

    def scoped(joined: pl.DataFrame, scope: int) -> pl.DataFrame:
        row = pl.col("row").cast(pl.Int64) + pl.col("place") * shape[1]
        return joined.select(row, "start", "stop", "outage", scope=scope)

    own = pl.concat(
        [
            scoped(rows.join(personal, left_on="a", right_on="suspect"), _A),
            scoped(rows.join(personal, left_on="b", right_on="suspect"), _B),
            scoped(rows.join(paired, on=["a", "b"]), _PAIR),
        ]
    )
    special = np.zeros(shape, dtype=bool)
    special[:, -1] = special.flat[own["row"].to_numpy()] = True
    place, row = np.nonzero(special)
    general = pl.DataFrame({"place": place, "row": row}).join(records.filter(pl.col("suspect").is_null()), "place")
    departure = _departure(pl.concat([own, scoped(general, _EVERYONE)]), special.size, by_default).reshape(shape)
    time = by_default * lengths[:, None] + np.where(special, departure, departure[:, -1:])
    shares: Floats = time[:, :-1] / lengths[:, None]
    return shares


def _departure(records: pl.DataFrame, count: int, by_default: bool) -> Floats:
    """The time that each row's records add to the default's, by a sweep that counts the open ones of each sort."""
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
    departure = (monitored.astype(int) - by_default) * np.diff(time, append=0)
    return np.asarray(np.bincount(row, weights=departure, minlength=count), dtype=float)
