"""Writes outside contacts, and takes an import's back."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

import polars as pl

from forewarn.graph.client import Reader, Transaction, as_lists
from forewarn.graph.lease import Lease
from forewarn.intake.parse.zones import local_day
from forewarn.intake.read.spool import Spool
from forewarn.ledger import observations
from forewarn.ledger.observations import BATCH, ObservationRows
from forewarn.model.arrays import schema
from forewarn.model.calendar import Calendar, epoch_ms
from forewarn.model.records import TIME

_NOT_HELD = ("kind", "reason", "recipient", "given_recipient", "import", "also")
# `suspect` and `given` are of the listed end, whoever sent it. A row without a `party` has only what _COUNTED names.
SCHEMA = schema(
    {name: kind for name, kind in observations.SCHEMA.items() if name not in _NOT_HELD}
    | {"party": pl.String, "outgoing": pl.Boolean, "expires": TIME, "count": pl.Int64, "imports": pl.List(pl.Int64)}
)
_COUNTED = ["time", "suspect", "given", "stream", "count", "imports"]
_SAME = ["time", "suspect", "party", "outgoing", "stream", "amount", "count"]
_PROPERTIES = {"time": "at", "stream": "channel"}


@dataclass
class Arrivals:
    """What one import brings, in the columns of SCHEMA."""

    rows: Spool = field(default_factory=Spool)
    authority: str | None = None
    expires: datetime | None = None

    def include(self, rows: pl.DataFrame, calendar: Calendar) -> None:
        kept = pl.col("party").is_not_null()
        self.rows.add(rows.filter(kept).with_columns(expires=pl.lit(self.expires).cast(TIME)))
        if (rest := rows.filter(~kept)).height:
            day = local_day(pl.col("time"), calendar.zone.key).alias("day")
            groups = rest.with_columns(day, slice=calendar.slices_of(rest["time"]))
            counts = groups.group_by("suspect", "given", "stream", "day", "slice").agg(pl.min("time"), count=pl.len())
            self.rows.add(_whole(counts.sort(pl.all())))


def of_observations(rows: ObservationRows) -> pl.DataFrame:
    """Contacts in the observations' columns, with a `party` in place of the end that is null."""
    outgoing = pl.col("suspect").is_not_null()
    return _whole(
        rows.with_columns(
            outgoing=outgoing,
            suspect=pl.coalesce("suspect", "recipient"),
            given=pl.when(outgoing).then("given").otherwise("given_recipient"),
            imports=pl.concat_list("import", "also").list.drop_nulls(),
            count=1,
        )
    )


def as_observations(rows: pl.DataFrame) -> ObservationRows:
    """The reverse, for rows that have the `holder` of the party's `identifier`."""
    ends = {"suspect": ("suspect", "holder"), "given": ("given", "identifier")}
    ends |= {"recipient": ends["suspect"][::-1], "given_recipient": ends["given"][::-1]}
    rows = rows.with_columns(
        *(pl.when("outgoing").then(sent).otherwise(got).alias(name) for name, (sent, got) in ends.items()),
        pl.col("imports").list.first().alias("import"),
        also=pl.col("imports").list.slice(1),
        kind=pl.lit("contacts"),
        reason=pl.lit(None, pl.String),
    )
    return rows.select(list(observations.SCHEMA))


def only_counted(rows: pl.DataFrame) -> pl.DataFrame:
    return _whole(rows.select(_COUNTED))


def add(lease: Lease, arrivals: Arrivals, import_id: int, first_number: int, claim: bool) -> Counter[str]:
    """Counts the contacts newly `kept` and `counted`, and those `kept_before`, whose expiry stays as it was."""
    counts: Counter[str] = Counter()
    if not arrivals.rows.rows:
        return counts
    lease.run(
        "outside/begin",
        id=import_id,
        authority=arrivals.authority,
        expires=arrivals.expires and epoch_ms(arrivals.expires),
        numbers=[first_number, first_number + arrivals.rows.rows - 1],
    )
    own = pl.lit([import_id], pl.List(pl.Int64))
    for rows in (batch for frame in arrivals.rows for batch in frame.iter_slices(BATCH)):
        kept = pl.col("party").is_not_null()
        rows = rows.with_columns(imports=own, number=pl.when(kept).then(pl.int_range(pl.len()) + first_number))
        first_number += rows.height
        times = rows["time"].dt.epoch("ms")
        beside = {"people": rows["suspect"].unique().to_list(), "begin": times.min(), "end": times.max()}
        stored = read(lease.graph, "outside/stored_beside", without=import_id, **beside)
        copy, keys = pl.int_range(pl.len()).over(_SAME).alias("copy"), [*_SAME, "copy"]
        rows, stored = rows.with_columns(copy), stored.with_columns(copy)
        new = rows.join(stored, on=keys, how="anti", nulls_equal=True)
        known = stored.join(rows, on=keys, how="semi", nulls_equal=True)
        lease.write(partial(create, rows=new))
        if claim and known.height:
            lease.run("register/claim_nodes", **as_lists(known.select("element", pl.col("imports").list.concat(own))))
        counts["kept"] += new.filter(kept).height
        counts["kept_before"] += known.filter(kept).height
        counts["counted"] += int(new.filter(~kept)["count"].sum())
    return counts


def release(lease: Lease, import_id: int) -> set[str]:
    """Takes the import off its outside contacts, and deletes those that no other brought. Returns their suspects."""
    named: set[str] = set()
    while people := lease.run("outside/release", id=import_id, limit=BATCH)[0]["people"]:
        named.update(people)
    return named


def read(reader: Reader, query: str, **parameters: object) -> pl.DataFrame:
    """By a query that gives each contact's properties as a `row`."""
    found = [each["row"] for each in reader.rows(query, **parameters)]
    columns = {name: [row.get(_PROPERTIES.get(name, name)) for row in found] for name in SCHEMA}
    return pl.DataFrame(columns, {name: pl.Int64 if kind == TIME else kind for name, kind in SCHEMA.items()}).cast(
        SCHEMA
    )


def create(tx: Transaction, rows: pl.DataFrame) -> None:
    if rows.height:
        rows = rows.select(list(SCHEMA)).drop("element").rename(_PROPERTIES)
        filled = rows.select(column.name for column in rows if column.null_count() < rows.height)
        tx.run("outside/create", rows=filled.with_columns(pl.selectors.datetime().dt.epoch("ms")).to_dicts())


def delete(tx: Transaction, rows: pl.DataFrame) -> None:
    if rows.height:
        tx.run("register/delete_nodes", element=rows["element"].to_list())


def _whole(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(
        (pl.col(name) if name in rows.columns else pl.lit(None)).cast(kind).alias(name) for name, kind in SCHEMA.items()
    )
