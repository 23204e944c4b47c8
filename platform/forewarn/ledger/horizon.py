"""What retention has folded away can neither change nor come back."""

from datetime import UTC, datetime

import polars as pl

from forewarn.errors import InputError
from forewarn.graph.client import Reader
from forewarn.graph.store import Store
from forewarn.ledger import versions
from forewarn.ledger.versions import Versions
from forewarn.model.records import KEYS, PEOPLE


def horizon_of(store: Store) -> datetime:
    """The first moment that can still be changed."""
    return store.model.calendar.ends(store.horizon).astimezone(UTC) if store.horizon else versions.ALWAYS


def without_expired(reader: Reader, store: Store, claims: dict[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    """Leaves out the coverage and the people that had ended by the horizon and are not stored."""
    horizon, lapsed = horizon_of(store), []
    if "suspects" in claims:
        ended = (pl.col("closed") <= horizon).fill_null(False).all().over("id")
        closed = claims["suspects"].filter(ended)["id"].to_list()
        lapsed = list(set(closed) - set(versions.in_force(reader, "suspects", closed)["id"]))
    kept = {
        kind: rows.filter(~pl.any_horizontal(pl.col(PEOPLE[kind]).is_in(lapsed).fill_null(False)))
        for kind, rows in claims.items()
    }
    if "coverage" in kept:
        rows = kept["coverage"]
        stored = versions.in_force(reader, "coverage", versions.filed("coverage", rows))
        past = rows.filter(pl.col("to") <= horizon).join(stored, on=KEYS["coverage"], how="anti", nulls_equal=True)
        kept["coverage"] = versions.lacking("coverage", rows, past)
    return kept


def refuse_earlier(store: Store, kind: str, before: Versions, after: Versions) -> None:
    """Refuses a change that reaches behind the horizon. Identifiers and cells simply count from it."""
    if not store.horizon or kind in ("identifiers", "cells"):
        return
    changes = versions.moments(kind, versions.lacking(kind, before, after), versions.lacking(kind, after, before))
    if (early := changes.filter(pl.col("time") < horizon_of(store))).height:
        names = ", ".join(versions.people_in(kind, early)[:5]) or "everyone"
        raise InputError(
            f"This changes {kind} ({names}) before {store.model.calendar.ends(store.horizon):%Y-%m-%d %H:%M}, the "
            "retention horizon, where nothing can change. Let the change start then or later."
        )
