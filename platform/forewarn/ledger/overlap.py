"""Adds an extract's observations, without those that an earlier extract already brought."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from datetime import timedelta
from functools import partial
from itertools import product

import polars as pl

from forewarn.graph.client import Reader, as_lists
from forewarn.graph.lease import Lease
from forewarn.intake.check import both_ends
from forewarn.intake.check.sheets import Checked
from forewarn.intake.read.spool import Spool
from forewarn.ledger import observations, sources
from forewarn.ledger.observations import BATCH, RETRACTED, ObservationRows
from forewarn.model.calendar import Calendar
from forewarn.model.spec import Model
from forewarn.model.suspects.repeats import likely_repeats

_EVENT = ["time", "suspect", "recipient", "stream", "amount"]
# Rows that differ in one of these are different rows, but a blank agrees with anything. Two reports of one call are one
# call. A model that weighs reports needs each source's own.
_TELLING, _TELLING_REPORTS = ("id",), ("id", "source", "given_event")
# A sign that the column holds kinds of event, or names that are used again.
_FAR_FROM_ITS_EVENT = pl.col("event").is_not_null() & (
    pl.col("time") - pl.col("time").min().over("suspect", "stream", "event") > pl.duration(days=3)
)
_PLACE = ["slice", "bucket"]


def add(
    lease: Lease,
    checked: Checked,
    model: Model,
    import_id: int,
    first_number: int,
    claim: bool,
    progress: Callable[[float], None],
) -> Counter[str]:
    """Counts the rows `added` and `known`, and those that are `retracted` or have a `reused` id."""
    counts: Counter[str] = Counter()
    calendar, weighed = model.calendar, checked.kind == "activities" and model.grades is not None
    for rows in _by_place(checked, calendar, first_number):
        if checked.kind == "contacts":
            new, known, others = against_stored(lease.graph, rows, calendar, import_id, checked.slack)
        else:
            stored = _stored_beside(lease.graph, checked.kind, rows)
            new, known, others = match(rows, stored, _TELLING_REPORTS if weighed else _TELLING)
        for batch in new.with_columns(pl.lit(import_id).alias("import")).iter_slices(BATCH):
            lease.write(partial(observations.create, rows=batch, calendar=calendar))
        if claim:
            known = sources.with_those_of(known, rows, import_id) if checked.kind == "contacts" else known
            known = known.with_columns(pl.col("also").list.concat(pl.lit(import_id, pl.Int64)))
            for batch in known.iter_slices(BATCH):
                lease.write(partial(observations.set_claims, rows=batch))
        if weighed:
            counts["regraded"] += _fill_in(lease, known, rows, calendar)
            counts["repeats"] += _repeating(new, known, others)
            counts["far"] += rows.filter(_FAR_FROM_ITS_EVENT).height
        counts["added"] += new.height
        counts["known"] += known.height
        counts["retracted"] += int((known["reason"] == RETRACTED).sum())
        same_record = ["id", "suspect", "stream"]
        counts["reused"] += new.join(others, on=same_record, how="semi").height
        progress((counts["added"] + counts["known"]) / checked.rows.rows)
    return counts


def against_stored(
    reader: Reader, rows: ObservationRows, calendar: Calendar, import_id: int, slack: Mapping[str, float]
) -> tuple[ObservationRows, ObservationRows, ObservationRows]:
    """`match`, for an import's placed contacts. A call that is stored as its other end saw it is known too."""
    new, known, others = match(rows, _stored_beside(reader, "contacts", rows), _TELLING)
    if new.is_empty():
        return new, known, others
    # What this import has added or matched already answers for no further row of it.
    own = (pl.col("import") == import_id) | pl.col("also").list.contains(import_id)
    stored = pl.concat([others, _across_edges(reader, new, rows, calendar)]).remove(own)
    if stored.is_empty():
        return new, known, others
    stored, names = (
        stored.with_columns(key=pl.int_range(pl.len())),
        {"a": "suspect", "b": "recipient", "channel": "stream"},
    )
    found = both_ends.twins(new.with_columns(key="number", **names), stored.with_columns(**names), slack)
    twins = stored.join(found.select(key="key_right", twin="key"), on="key").drop("key")
    return new.remove(pl.col("number").is_in(found["key"].implode())), pl.concat([known, twins]), others


def match(
    new: ObservationRows, stored: ObservationRows, telling: tuple[str, ...]
) -> tuple[ObservationRows, ObservationRows, ObservationRows]:
    """The new rows without a twin, the stored rows with one (whose number is `twin`), and the stored rows without.

    Each stored row answers for one new row, oldest first.
    """
    left = stored.sort("number")
    pairs = [stored.clear().select("element", twin="number")]
    # For each telling column: whether it is the same, or blank in the stored row, or blank in the new one.
    for way in product(("same", "stored", "new"), repeat=len(telling)):
        if new.is_empty() or left.is_empty():
            break
        columns = {how: [name for name, own in zip(telling, way, strict=True) if own == how] for how in way}
        keys = [*_EVENT, *columns.get("same", [])]
        copy = pl.int_range(pl.len()).over(keys).alias("copy")
        of_new, of_stored = ([pl.col(name).is_null() for name in columns.get(side, [])] for side in ("new", "stored"))
        twins = (
            new.filter(True, *of_new)
            .select(*keys, copy, twin="number")
            .join(left.filter(True, *of_stored).select(*keys, "element", copy), on=[*keys, "copy"], nulls_equal=True)
        )
        new = new.filter(~pl.col("number").is_in(twins["twin"].implode()))
        left = left.filter(~pl.col("element").is_in(twins["element"].implode()))
        pairs.append(twins.select("element", "twin"))
    return new, stored.join(pl.concat(pairs), on="element"), left


def _repeating(new: ObservationRows, *stored: ObservationRows) -> int:
    """How many new reports look like repeats of an earlier one in their slice."""
    columns = ["number", "time", "suspect", "source", "event", "stream"]
    reports = pl.concat(rows.filter(pl.col("reason").is_null()).select(columns) for rows in (new, *stored))
    groups = likely_repeats(reports.rename({"stream": "observable"}))
    later = groups.filter(pl.col("number") > pl.col("number").min().over("group"))
    return later.join(new, on="number", how="semi").height


def _across_edges(reader: Reader, new: ObservationRows, placed: pl.DataFrame, calendar: Calendar) -> pl.DataFrame:
    """The stored contacts that another clock may have put in the next slice, beyond the places of `placed`."""
    leeway = timedelta(milliseconds=both_ends.CLOCKS_DIFFER_MS)
    shifted = pl.concat(new.select("bucket", time=pl.col("time") + step) for step in (-leeway, leeway))
    shifted = shifted.with_columns(slice=calendar.slices_of(shifted["time"])).join(placed, on=_PLACE, how="anti")
    if shifted.is_empty():
        return observations.read(reader, [])
    return _stored_beside(reader, "contacts", shifted).filter(pl.col("reason").is_null())


def _fill_in(lease: Lease, known: ObservationRows, new: ObservationRows, calendar: Calendar) -> int:
    """Gives stored reports the source, grade or event that only their twins have. Counts those graded otherwise."""
    blanks = ("source", "grade", "given_event")
    both = known.join(new.select("number", *blanks), left_on="twin", right_on="number", suffix="_new")
    richer = both.filter(
        pl.any_horizontal(pl.col(name).is_null() & pl.col(f"{name}_new").is_not_null() for name in blanks)
    )
    values = {name: pl.coalesce(name, f"{name}_new") for name in blanks}
    values["event"] = pl.coalesce("event", "given_event_new")
    for batch in richer.iter_slices(BATCH):
        lease.write(partial(observations.rewrite, rows=batch, calendar=calendar, **values))  # type: ignore[arg-type]
    return both.filter(pl.col("grade").str.to_lowercase() != pl.col("grade_new").str.to_lowercase()).height


def _stored_beside(reader: Reader, kind: str, rows: ObservationRows) -> ObservationRows:
    times = rows["time"].dt.epoch("ms")
    places = as_lists(rows.select(_PLACE).unique())
    begin, end = (times - both_ends.CLOCKS_DIFFER_MS).min(), (times + both_ends.CLOCKS_DIFFER_MS).max()
    found = reader.row("observations/find_in", kind=kind, begin=begin, end=end, **places)
    return observations.read(reader, found["elements"])


def _by_place(checked: Checked, calendar: Calendar, first_number: int) -> Iterator[pl.DataFrame]:
    """The rows in batches that each hold whole places, so that no stored row is read twice."""
    placed, parts = Spool(), Spool()
    sizes = pl.DataFrame(schema=dict.fromkeys([*_PLACE, "len"], pl.Int64))
    for records in checked.rows:
        rows = observations.placed(observations.from_records(checked.kind, records), calendar)
        placed.add(rows.with_columns(number=pl.int_range(pl.len()) + first_number + placed.rows))
        sizes = pl.concat([sizes, rows.select(*_PLACE, len=pl.lit(1, pl.Int64))]).group_by(_PLACE).sum()
    plan = sizes.sort(_PLACE).select(*_PLACE, part=pl.col("len").cum_sum() // (4 * BATCH))
    for rows in placed:
        for (part,), group in rows.join(plan, on=_PLACE).group_by("part"):
            parts.add(group.drop("part"), part)
    for part in parts.parts:
        yield pl.concat(parts.part(part)).sort(*_PLACE, "number")
