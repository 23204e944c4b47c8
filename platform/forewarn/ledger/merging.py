"""Two records that are one person: the duplicate's id becomes an identifier of the suspect who is kept.

Observations then follow as they do after any change of identifier, and undoing the import parts the two again.
"""

from typing import Any

import polars as pl

from forewarn import operations
from forewarn.graph.client import Reader
from forewarn.ledger import versions
from forewarn.ledger.commit import Change
from forewarn.model.records import KEYS, PEOPLE, SCHEMAS, Records, Spells


def plan_merge(reader: Reader, duplicate: str, kept: str, by: str) -> Change:
    change = Change("merge", by)
    people = [*reader.row("register/filed_under", id=duplicate)["people"], kept]
    for kind in KEYS:
        rows = versions.in_force(reader, kind, people).select(list(SCHEMAS[kind]))
        theirs = rows.filter(pl.any_horizontal(pl.col(PEOPLE[kind]).eq_missing(duplicate)))
        moved = _renamed(kind, theirs, duplicate, kept)
        if kind == "suspects":
            own = rows.filter(pl.col("id") == kept)
            change.remove[kind], change.put[kind] = pl.concat([theirs, own]), _united(own, moved)
            continue
        if kind == "identifiers":
            moved = pl.concat([moved, pl.DataFrame({"suspect": kept, "identifier": duplicate})], how="diagonal")
        # Where both have the same record, the longer period stands, or else the kept suspect's.
        own = versions.in_force(reader, kind, versions.people_in(kind, moved)).select(moved.columns)
        both = pl.concat([own.join(moved, on=KEYS[kind], how="semi", nulls_equal=True), moved])
        if "to" in both.columns:
            both = both.sort("to", descending=True, nulls_last=False, maintain_order=True)
        change.remove[kind], change.put[kind] = theirs, both.unique(KEYS[kind], keep="first")
    return change


def _renamed(kind: str, rows: Records, duplicate: str, kept: str) -> Records:
    rows = rows.with_columns(pl.col(PEOPLE[kind]).replace(duplicate, kept))
    if len(PEOPLE[kind]) == 1:
        return rows
    low, high = PEOPLE[kind]
    pair = pl.col(high).is_not_null()
    return rows.filter(pl.col(low).ne_missing(pl.col(high))).with_columns(
        pl.min_horizontal(low, high).alias(low), pl.when(pair).then(pl.max_horizontal(low, high)).alias(high)
    )


def _united(own: Spells, moved: Spells) -> Spells:
    """Spells that overlap become one, under both authorities and otherwise as the kept suspect's."""
    spells = pl.concat([own.with_columns(own=True), moved.with_columns(own=False)]).sort("opened")
    runs: list[list[dict[str, Any]]] = []
    for spell in spells.iter_rows(named=True):
        if runs and any(one["closed"] is None or spell["opened"] < one["closed"] for one in runs[-1]):
            runs[-1].append(spell)
        else:
            runs.append([spell])
    united, theirs = [], operations.joined(spells["operations"].drop_nulls())
    for run in runs:
        first = sorted(run, key=lambda spell: not spell["own"])
        ends = [spell["closed"] for spell in run]
        united.append(
            first[0]
            | {
                "opened": run[0]["opened"],
                "closed": None if None in ends else max(ends),
                "authority": "; ".join(dict.fromkeys(spell["authority"] for spell in first)),
                "name": next((spell["name"] for spell in first if spell["name"]), None),
                "operations": theirs,
                "review_by": min((spell["review_by"] for spell in run if spell["review_by"]), default=None),
            }
        )
    return pl.DataFrame([{name: spell[name] for name in own.columns} for spell in united], own.schema)
