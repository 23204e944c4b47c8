"""The queue of alerts. An update raises them; only a person decides on them."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from typing import Any

import polars as pl

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import reviews
from forewarn.engine.jobs.alerts import RUNNING
from forewarn.errors import InputError, NotFoundError, suggest
from forewarn.graph.client import Row, Transaction
from forewarn.graph.store import read_store
from forewarn.model.records import TIME

STATUSES = ("open", "confirmed", "dismissed")
COLUMNS: dict[str, Any] = {
    "slice": pl.Int64,
    "id": pl.String,
    "rule": pl.String,
    "members": pl.List(pl.String),
    **dict.fromkeys(("status", "kind", "subject"), pl.String),
    "value": pl.Float64,
    **dict.fromkeys(("ended", "version"), pl.Int64),
    **dict.fromkeys(("summary", "undermined", "returns", "by", "reason"), pl.String),
    "decided": TIME,
    "assignee": pl.String,
}


@dataclass(frozen=True)
class Alert:
    id: str
    rule: str
    watch: str
    kind: str  # cell, suspect, ties, feed or file
    subject: str | None  # a cell's id, a suspect's, a stream or a file's name
    members: list[str]
    slice: int
    ended: int | None  # the episode's last slice; None while it runs
    value: float | None  # the score; for ties, the chance of what was seen; for a feed, its usual count
    version: int | None  # of the model that raised it
    summary: str
    evidence: dict[str, Any]  # scores, threats, ties and observations, as they stood
    status: str
    undermined: str | None  # how a later correction has undermined it
    returns: str | None  # the dismissed alert that new evidence has brought back as this one
    raised: datetime
    decided: datetime | None
    by: str | None
    reason: str | None
    assignee: str | None
    assigned: datetime | None

    @property
    def stamp(self) -> str:
        return stale.stamp(self.status, self.by, self.reason)


@use_case("alerts.page", Role.VIEWER, "view", about="suspect")
def page(
    desk: Desk,
    status: str | None = "open",
    suspect: str | None = None,
    cell: str | None = None,
    limit: int = 50,
    offset: int = 0,
    assignee: str | None = None,
) -> list[Alert]:
    """Latest first. Those about a cell include the alerts on any two of its members together."""
    if status not in (*STATUSES, None):
        raise InputError(f"'{status}' is no status of an alert. {suggest(status or '', STATUSES)}")
    if limit < 1 or offset < 0:
        raise InputError("The limit must be at least 1, and the offset at least 0.")
    wanted = {"suspect": suspect, "cell": cell, "assignee": assignee and assignee.lower()}
    return _find(desk, [status] if status else list(STATUSES), limit=limit, offset=offset, **wanted)


@use_case("alerts.several", Role.VIEWER, "view")
def several(desk: Desk, ids: list[str]) -> list[Alert]:
    return _find(desk, list(STATUSES), ids=ids) if ids else []


@use_case("alerts.counts", Role.VIEWER, "poll")
def counts(desk: Desk) -> dict[str, int]:
    return dict.fromkeys(STATUSES, 0) | {row["status"]: row["alerts"] for row in desk.graph.rows("alerts/counts")}


@use_case("alerts.get", Role.VIEWER, "view", noting="alert")
def get(desk: Desk, alert: str) -> Alert:
    for row in desk.graph.rows("alerts/one", id=alert):
        return _alert(desk, row)
    raise NotFoundError(f"There is no alert '{alert}'. `forewarn alerts` lists them.")


@use_case("alerts.decide", Role.ANALYST, "change", noting="alert decision reason")
def decide(desk: Desk, alert: str, decision: str, reason: str, seen: str | None = None) -> Alert:
    """`decision` is confirmed or dismissed. A later one replaces it; the trail keeps both."""
    if decision not in STATUSES[1:]:
        raise InputError(f"'{decision}' is no decision. {suggest(decision, STATUSES[1:])}")
    if not reason.strip():
        raise InputError("A decision needs a reason.")
    get(desk, alert)

    def write(tx: Transaction) -> None:
        tx.run("alerts/lock", id=alert)
        now = _alert(desk, tx.row("alerts/one", id=alert))
        stale.refuse_if_changed(seen, now.stamp, f"It is now {now.status}, by {now.by}: {now.reason}")
        tx.run("alerts/decide", ids=[alert], status=decision, reason=reason.strip(), by=desk.actor.name)

    desk.graph.write(write)
    return get(desk, alert)


@use_case("alerts.export", Role.VIEWER, "export")
def export(desk: Desk, history: bool = False, warn: Callable[[str], None] = lambda _: None) -> Iterator[pl.DataFrame]:
    """The alerts that stand in the latest slice, being open, running or raised in it; with `history`, all."""
    latest = read_store(desk.graph).slice
    if not latest:
        warn("No slice has been published yet. Run `forewarn update`.")
    found = _find(desk, list(STATUSES), standing_in=None if history else latest)
    yield table(desk, found).sort("slice", "rule", "id")


def table(desk: Desk, alerts: list[Alert]) -> pl.DataFrame:
    return reviews.flagged(
        desk, pl.DataFrame([{name: getattr(one, name) for name in COLUMNS} for one in alerts], COLUMNS)
    )


def _find(desk: Desk, statuses: list[str], limit: int = 2**31 - 1, offset: int = 0, **only: Any) -> list[Alert]:
    rows = desk.graph.rows("alerts/page", statuses=statuses, limit=limit, offset=offset, only=only)
    return [_alert(desk, row) for row in rows]


def _alert(desk: Desk, row: Row) -> Alert:
    stored = row["alert"]
    desk.concerning(stored["members"])
    plain = {field.name: stored.get(field.name) for field in fields(Alert)}
    evidence = {"scores": {}, "threats": {}, "ties": [], "observations": []} | json.loads(stored.get("evidence", "{}"))
    return Alert(
        **plain
        | {name: plain[name] and plain[name].to_native().astimezone(UTC) for name in ("raised", "decided", "assigned")}
        | {
            "subject": stored.get("subject", stored.get("file")),
            "ended": None if stored["ended"] == RUNNING else max(stored["ended"], stored["slice"]),
            "evidence": evidence,
        }
    )
