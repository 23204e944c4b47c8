"""Which reports are of one event: as the files say, or as an analyst decides."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from secrets import token_hex

import polars as pl

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import WAIT, changing
from forewarn.casework.reports.sources import grades_of
from forewarn.casework.views.published import PAGE_SIZE, Page, Published, paged
from forewarn.errors import InputError, NotFoundError
from forewarn.graph import reports
from forewarn.graph.facts import FactReader
from forewarn.graph.lease import Lease
from forewarn.graph.store import read_store
from forewarn.ledger import observations
from forewarn.ledger.horizon import horizon_of
from forewarn.model.suspects.repeats import WITHIN, likely_repeats
from forewarn.model.suspects.reports import weigh
from forewarn.model.suspects.support import recent

_NUMBERED = reports.REPORTS | {"number": pl.Int64, "reference": pl.String}


@dataclass(frozen=True)
class GradedReport:
    number: int
    at: datetime
    amount: float
    source: str | None
    grade: str | None
    reference: str | None  # in the system that it came from
    regrade: str | None  # the grade that it counts by, if its source was regraded
    credibility: float  # from 0 to 1


@dataclass(frozen=True)
class Reports:
    """Of one event, or likely to be."""

    suspect: str
    observable: str
    counted: float  # the amount that the model counts for them all, as things stand
    explained: bool  # it has an innocent explanation
    reports: list[GradedReport]  # earliest first


@use_case("events.of_suspect", Role.VIEWER, "view", about="suspect")
def of_suspect(desk: Desk, suspect: str, page: int = 1, size: int = PAGE_SIZE) -> Page[Reports]:
    """Each event with all its reports, latest first."""
    published = Published(desk)
    published.person(suspect)
    return _page(_weighed(published, suspect, 1), "occasion", page, size)


@use_case("events.repeats", Role.VIEWER, "view", about="suspect")
def repeats(
    desk: Desk, suspect: str | None = None, within: timedelta = WITHIN, page: int = 1, size: int = PAGE_SIZE
) -> Page[Reports]:
    """Likely repeats, latest first: all of one suspect's, or everyone's recent ones."""
    published = Published(desk)
    if suspect:
        published.person(suspect)
    if published.store.version is None or published.store.model.grades is None:
        return Page([], page, size, more=False)
    first = 1 if suspect else published.first_of(recent(published.store.model))
    found = _page(likely_repeats(_weighed(published, suspect, first).remove("explained"), within), "group", page, size)
    desk.concerning(group.suspect for group in found.items)
    return found


@use_case("events.join", Role.ANALYST, "change", about="suspect", noting="numbers reason")
def join(desk: Desk, suspect: str, numbers: Sequence[int], reason: str = "", wait: float = WAIT) -> None:
    """Makes one event of these reports, and of the events that they belong to."""
    with changing(desk, "a correction", wait) as lease:
        rows = _stored(desk, lease, suspect, numbers)
        if len(set(numbers)) < 2:
            raise InputError("Choose at least two reports to join.")
        if rows["stream"].n_unique() > 1:
            seen = " and ".join(rows["stream"].unique().sort())
            raise InputError(f"These reports are of {seen}. One event is of one observable.")
        # A file's name for the event is kept, so that the reports that come under it later still join it.
        named = rows.filter(pl.col("event") == pl.col("given_event")).sort("time", "number")["event"]
        _set_events(lease, rows, pl.lit(named[0] if len(named) else f"joined {token_hex(4)}"))


@use_case("events.part", Role.ANALYST, "change", about="suspect", noting="numbers reason")
def part(desk: Desk, suspect: str, numbers: Sequence[int], reason: str = "", wait: float = WAIT) -> None:
    """Makes each of these reports an event of its own, which is then not pointed out as a repeat."""
    with changing(desk, "a correction", wait) as lease:
        rows = _stored(desk, lease, suspect, numbers).filter(pl.col("number").is_in(list(numbers)))
        _set_events(lease, rows, pl.format(f"parted {token_hex(4)}-{{}}", "number"))


def _weighed(published: Published, suspect: str | None, first: int) -> pl.DataFrame:
    graph, model = published.graph, published.store.model
    rows = graph.columns("reports/recent", _NUMBERED, suspect=suspect, first=first)
    last = max(rows["slice"], default=first)
    coverage = FactReader(graph, model).coverage(model.observables, first, last, [suspect] if suspect else None)
    return weigh(model, reports.completed(graph, rows, first, last), coverage)


def _page(rows: pl.DataFrame, key: str, number: int, size: int) -> Page[Reports]:
    report = pl.struct("number", "amount", "source", "grade", "reference", "regrade", "credibility", at="time")
    groups = (
        rows.sort("time", "number")
        .group_by(key, maintain_order=True)
        .agg(pl.first("suspect", "observable"), pl.sum("counted"), pl.col("explained").all(), reports=report)
        .drop(key)
        .reverse()
    )
    found = paged(number, size, lambda skip, limit: groups.slice(skip, limit).to_dicts())
    return found.holding(
        Reports(**row | {"reports": [GradedReport(**one) for one in row["reports"]]}) for row in found.items
    )


def _stored(desk: Desk, lease: Lease, suspect: str, numbers: Sequence[int]) -> pl.DataFrame:
    store = read_store(desk.graph)
    grades_of(store.model)
    if not numbers:
        raise InputError("Choose at least one report.")
    found = desk.graph.row("reports/with_their_events", suspect=suspect, numbers=list(numbers))
    rows = observations.read(lease.graph, found["elements"])
    if missing := sorted(set(numbers) - set(rows["number"])):
        raise NotFoundError(f"{suspect} has no report of an activity with the number {missing[0]} that counts.")
    if (rows["time"] < horizon_of(store)).any():
        raise InputError("One of these reports lies before the retention horizon, where nothing can change.")
    return rows


def _set_events(lease: Lease, rows: pl.DataFrame, event: pl.Expr) -> None:
    calendar = read_store(lease.graph).model.calendar
    lease.write(partial(observations.rewrite, rows=rows, calendar=calendar, event=event))
