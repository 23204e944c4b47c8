"""After a spell or an identifier has changed: whose is each observation now, and may it still count?"""

import polars as pl

from forewarn.graph.client import Reader, Transaction
from forewarn.intake.parse.people import Directory
from forewarn.ledger import observations, versions
from forewarn.ledger.observations import RETRACTED, ObservationRows
from forewarn.model.calendar import Calendar
from forewarn.model.records import SCHEMAS

_ENDS = {"suspect": "given", "recipient": "given_recipient"}


def directory_of(reader: Reader, names: list[str] | None) -> Directory:
    """Everyone whom these names could mean; with None, everyone."""
    people = reader.row("register/holders", names=names)["ids"]
    spells, identifiers = (
        versions.in_force(reader, kind, people).select(list(SCHEMAS[kind])) for kind in ("suspects", "identifiers")
    )
    return Directory(spells, identifiers)


def attributed(reader: Reader, rows: ObservationRows) -> ObservationRows:
    """The rows as today's register reads them, each with a reason if it cannot count."""
    names = {end: rows[given].fill_null(rows[end]) for end, given in _ENDS.items()}
    directory = directory_of(reader, pl.concat(names.values()).drop_nulls().unique().to_list())
    nobody = outside = pl.lit(False)
    for end, given in _ENDS.items():
        found = directory.resolve(names[end], rows["time"], None)["suspect"]
        nobody |= names[end].is_not_null() & found.is_null()
        outside |= found.is_not_null() & ~directory.listed_at(found, rows["time"])
        rows = rows.with_columns(found.fill_null(rows[end]).alias(end))
        rows = rows.with_columns(pl.when(names[end] != rows[end]).then(names[end]).alias(given))
    return rows.with_columns(
        pl.when(pl.col("reason") == RETRACTED)
        .then("reason")
        .when(nobody)
        .then(pl.lit("unattributed"))
        .when(pl.col("suspect") == pl.col("recipient"))
        .then(pl.lit("with oneself"))
        .when(outside)
        .then(pl.lit("outside a spell"))
        .alias("reason")
    )


def reattribute(tx: Transaction, people: list[str], identifiers: list[str], since: int, calendar: Calendar) -> int:
    """Moves, withdraws and restores observations from `since` (epoch milliseconds). Returns how many changed."""
    found = tx.row("observations/find_named", people=people, names=people + identifiers, since=since)
    count = 0
    for before in observations.read_batches(tx, found["elements"]):
        after = attributed(tx, before)
        changed = pl.any_horizontal(before[name].ne_missing(after[name]) for name in (*_ENDS, "reason"))
        observations.delete(tx, before.filter(changed), calendar)
        observations.create(tx, after.filter(changed), calendar)
        count += after.filter(changed).height
    return count
