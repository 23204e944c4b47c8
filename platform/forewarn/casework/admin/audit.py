"""Reading and checking the audit trail."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import islice
from typing import Any

import polars as pl
import sqlalchemy as sa

from forewarn.accounts.store import SqlStore
from forewarn.accounts.tables import entries
from forewarn.accounts.trail import Head, Trail
from forewarn.casework.access import Desk, Role, use_case
from forewarn.errors import ServiceError
from forewarn.graph import client

ACTIONS = ("view", "search", "query", "export", "import", "change", "login", "poll")
OUTCOMES = ("begun", "done", "waiting", "failed", "refused")
# A spreadsheet's cell holds 32,767 characters.
MOST_SUSPECTS_LISTED = 1000
SCHEMA: dict[str, Any] = {
    "number": pl.Int64,
    "at": pl.Datetime("us", "UTC"),
    **dict.fromkeys(("actor", "door", "action", "use_case", "outcome"), pl.String),
    "suspect_count": pl.Int64,
    "suspects": pl.List(pl.String),
    "note": pl.String,
    "link": pl.String,
}


@dataclass(frozen=True)
class TrailFilter:
    """Which entries. `since` is inclusive and `until` exclusive."""

    suspect: str | None = None
    actor: str | None = None
    action: str | None = None
    outcome: str | None = None
    since: datetime | None = None
    until: datetime | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        named = {"actor": self.actor, "action": self.action, "outcome": self.outcome}
        return [
            *(entries.c[column] == value for column, value in named.items() if value),
            *([entries.c.at >= self.since] if self.since else []),
            *([entries.c.at < self.until] if self.until else []),
        ]


@use_case("audit.verify", Role.AUDITOR, "view")
def verify(desk: Desk, head: str | None = None) -> Head:
    """The trail's head, if every entry is sound and the head that was kept is still there."""
    return desk.trail.verify(Head.parse(head) if head else None)


@use_case("audit.page", Role.AUDITOR, "view")
def page(desk: Desk, which: TrailFilter, before: int | None = None, limit: int = 100) -> pl.DataFrame:
    """The newest entries, or those before an entry's number."""
    desk.concerning(which.suspect or (), shown=False)
    older = [entries.c.number < before] if before else []
    found = desk.trail.read(*which.conditions(), *older, suspect=which.suspect or None, newest_first=True)
    return _frame(desk, list(islice(found, limit)), _ids(desk), which, most=20)


@use_case("audit.export", Role.AUDITOR, "export")
def export(desk: Desk, which: TrailFilter) -> Iterator[pl.DataFrame]:
    """Entries, oldest first. With a suspect it answers "who looked at this person?", even after erasure."""
    desk.concerning(which.suspect or (), shown=False)
    found, ids = desk.trail.read(*which.conditions(), suspect=which.suspect or None), _ids(desk)
    yield pl.DataFrame(schema=SCHEMA)
    while batch := list(islice(found, 1000)):
        yield _frame(desk, batch, ids, which, most=MOST_SUSPECTS_LISTED)


def _ids(desk: Desk) -> dict[bytes, str]:
    """The trail holds no ids: they are recognised from the list. It stays readable without the graph."""
    try:
        mark = desk.graph.whole.row("people/list_mark")["mark"]
        return _recognised(client.connect(desk.settings), desk.store, desk.settings.require("AUDIT_KEY"), tuple(mark))
    except ServiceError:
        return {}


@lru_cache(maxsize=1)
def _recognised(graph: client.Graph, store: SqlStore, key: str, _mark: tuple[int, ...]) -> dict[bytes, str]:
    pseudonym = Trail(store, key).pseudonym
    return {pseudonym(suspect): suspect for suspect in graph.row("people/ids")["ids"]}


def _frame(desk: Desk, found: list[sa.Row[Any]], ids: dict[bytes, str], which: TrailFilter, most: int) -> pl.DataFrame:
    trail, described = desk.trail, {}
    first = [trail.pseudonym(which.suspect)] if which.suspect else []
    for digest, entry in {entry.subjects: entry for entry in found}.items():
        subjects = trail.subjects(entry)
        listed = list(dict.fromkeys(first + subjects[:most]))[:most]
        names = sorted(ids.get(pseudonym, f"#{pseudonym.hex()}") for pseudonym in listed)
        described[digest] = {"suspect_count": len(subjects), "suspects": names}
    return pl.DataFrame([entry._asdict() | described[entry.subjects] for entry in found], schema=SCHEMA)
