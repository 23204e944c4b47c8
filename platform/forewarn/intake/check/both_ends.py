"""One call in two records: the caller's and the callee's, whose clocks need not quite agree."""

from collections.abc import Mapping

import polars as pl

from forewarn.intake.read.spool import Spool

CLOCKS_DIFFER_MS = 10_000
SOURCES_JOINED_BY = "; "

_SAME = ["a", "b", "channel"]
_COLUMNS = ["key", "time", *_SAME, "amount", "id", "source", "seen_by"]
_PARTS = 16
_PAIRS = {"key": pl.Int64, "key_right": pl.Int64}


def twins(left: pl.DataFrame, right: pl.DataFrame, slack: Mapping[str, float]) -> pl.DataFrame:
    """Pairs off the contacts, by their `key`, that are one contact as two witnesses saw it.

    People do send two texts within seconds, so a near miss needs more: that the records are of different ends or
    sources, or that they have one telling amount. `slack` is how far a channel's durations may differ.
    """

    def differs(name: str) -> pl.Expr:
        return (pl.col(name) != pl.col(f"{name}_right")).fill_null(False)

    window = pl.col("time").dt.epoch("ms") // CLOCKS_DIFFER_MS
    left, right = (side.select(*_COLUMNS, window=window) for side in (left, right))
    beside = pl.concat(right.with_columns(pl.col("window") + step) for step in (-1, 0, 1))
    margin = pl.col("channel").replace_strict(dict(slack), default=0.0, return_dtype=pl.Float64)
    one_end = (pl.col("seen_by") == pl.col("seen_by_right")).fill_null(False)
    telling = (pl.col("amount") != 1) & (pl.col("amount") > 5 * margin)  # two such calls would overlap
    candidates = left.join(beside, on=[*_SAME, "window"]).filter(
        (pl.col("time") - pl.col("time_right")).dt.total_milliseconds().abs() <= CLOCKS_DIFFER_MS,
        (pl.col("amount") - pl.col("amount_right")).abs() <= margin * (1 + 1e-9),
        differs("seen_by") | (~one_end & ~differs("id") & (differs("source") | telling)),
    )
    # In order of time, so that a run of texts pairs off in its own order.
    found: dict[int, int] = {}
    taken = set()
    for one, other in candidates.sort("time", "key", "time_right", "key_right").select(list(_PAIRS)).iter_rows():
        if one not in found and other not in taken:
            found[one] = other
            taken.add(other)
    return pl.DataFrame(list(found.items()), _PAIRS, orient="row")


def merged(rows: Spool, slack: Mapping[str, float]) -> Spool:
    """A file's contacts without the callee's record of those that the caller's shows too. Both sources are kept."""
    by_pair, start = Spool(), 0
    for batch in rows:
        keyed = batch.with_columns(key=pl.int_range(pl.len()) + start).select(_COLUMNS).drop_nulls("seen_by")
        for (part,), group in keyed.group_by(part=pl.struct(_SAME).hash() % _PARTS):
            by_pair.add(group, part)
        start += batch.height
    found = [pl.DataFrame(schema=_PAIRS | {"other_source": pl.String})]
    for part in by_pair.parts:
        records = pl.concat(by_pair.part(part))
        callers, callees = (records.filter(pl.col("seen_by") == end) for end in "ab")
        sources = callees.select(key_right="key", other_source="source")
        found.append(twins(callers, callees, slack).join(sources, on="key_right"))
    pairs = pl.concat(found)
    if pairs.is_empty():
        return rows
    kept, start = Spool(), 0
    source, other = pl.col("source"), pl.col("other_source")
    both = pl.when(source != other).then(source + SOURCES_JOINED_BY + other).otherwise(pl.coalesce(source, other))
    for batch in rows:
        keyed = batch.with_columns(key=pl.int_range(pl.len()) + start).remove(
            pl.col("key").is_in(pairs["key_right"].implode())
        )
        kept.add(
            keyed.join(pairs, on="key", how="left", maintain_order="left")
            .with_columns(source=both)
            .select(batch.columns)
        )
        start += batch.height
    return kept
