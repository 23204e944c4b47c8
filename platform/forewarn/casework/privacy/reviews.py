"""Review dates. One that has passed is flagged wherever the suspect appears, and closes nothing by itself."""

from datetime import UTC, date, datetime, timedelta

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.errors import InputError
from forewarn.graph.store import read_store

_DUE = {"id": pl.String, "name": pl.String, "authority": pl.String, "review_by": pl.String}


@use_case("reviews.due", Role.VIEWER, "view")
def due(desk: Desk, days: int = 30) -> pl.DataFrame:
    """Who is on the list with a review date that has passed or falls within so many days, earliest first."""
    if not 0 <= days <= 36_500:
        raise InputError("Look from 0 to 36,500 days ahead.")
    today = _today(desk)
    found = _until(desk, today + timedelta(days=days))
    desk.concerning(found["id"])
    return found.with_columns(overdue=pl.col("review_by") < today)


def overdue(desk: Desk) -> set[str]:
    return set(_until(desk, _today(desk) - timedelta(days=1))["id"])


def flagged(desk: Desk, frame: pl.DataFrame, ids: set[str] | None = None) -> pl.DataFrame:
    """Adds `review_overdue`: those of a row's people, in `members` or `a` and `b`, whose review date has passed."""
    people = pl.col("members") if "members" in frame.columns else pl.concat_list("a", "b")
    late = pl.Series(list(overdue(desk) if ids is None else ids), dtype=pl.String).implode()
    return frame.with_columns(review_overdue=people.list.filter(pl.element().is_in(late)))


def _today(desk: Desk) -> date:
    store = read_store(desk.graph)
    return datetime.now(store.model.calendar.zone if store.version else UTC).date()


def _until(desk: Desk, day: date) -> pl.DataFrame:
    found = desk.graph.columns("people/reviews", _DUE, until=day.isoformat())
    return found.with_columns(pl.col("review_by").str.to_date()).sort("review_by", "id")
