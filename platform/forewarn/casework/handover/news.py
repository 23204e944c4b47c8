"""What is this user's, and what has happened since they last looked."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from forewarn.accounts import looks
from forewarn.accounts.looks import Mark
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.decisions import alerts
from forewarn.casework.decisions.alerts import Alert
from forewarn.casework.handover.notes import Note, as_note
from forewarn.casework.views.published import TREND_SLICES, Person, Published
from forewarn.graph.client import Row

LEAST_MOVE = 0.1
BEFORE_A_FIRST_VISIT = timedelta(days=7)
MOST = 500


@dataclass(frozen=True)
class Move:
    person: Person
    before: float | None  # None for someone who had no score
    after: float
    cause: str  # slices, as time went on; records, late or corrected; or model


@dataclass(frozen=True)
class News:
    since: datetime | None  # None on a first visit, which covers the last 7 days and the latest slice
    since_slice: int
    mine: list[Alert]  # assigned to this user and not dismissed, the open ones first
    revised: list[Move]  # published threats that a replay has changed
    moved: list[Move]  # from `since_slice` to the latest slice
    raised: list[Alert]
    notes: list[Note]  # by others, with the steps in alerts' histories
    left_out: dict[str, int]  # how many more each of these lists has


@use_case("news.look", Role.VIEWER, "view")
def look(desk: Desk, limit: int = MOST) -> News:
    """This counts as a look: after half an hour without another, or after `clear`, what it shows is news no longer."""
    now = desk.graph.row("news/now")
    time, published = now["at"].to_native().astimezone(UTC), Published(desk)
    since = looks.look(desk.store, desk.actor, Mark(time, now["slice"]))
    # Retention, or a change of calendar, may have taken that slice away.
    earlier = min(max(since.slice, published.store.horizon, 1), published.slice)
    wanted = {"since": since.at or time - BEFORE_A_FIRST_VISIT, "limit": limit}
    mine = [one for status in ("open", "confirmed") for one in _assigned(desk, status)]
    found = {
        "mine": {"total": len(mine), "first": mine[:limit]},
        "revised": desk.graph.row("news/revisions", least=LEAST_MOVE, **wanted),
        "moved": desk.graph.row("news/moves", earlier=earlier, slice=published.slice, least=LEAST_MOVE, limit=limit),
        "raised": desk.graph.row("news/alerts", **wanted),
        "notes": desk.graph.row("news/notes", reader=desk.actor.name, **wanted),
    }
    return News(
        since.at,
        earlier,
        mine[:limit],
        _moves(published, found["revised"]["first"]),
        _moves(published, found["moved"]["first"]),
        alerts.several(desk, found["raised"]["first"]),
        [as_note(desk, stored) for stored in found["notes"]["first"]],
        {name: part["total"] - len(part["first"]) for name, part in found.items()},
    )


@use_case("news.clear", Role.VIEWER, "poll")
def clear(desk: Desk) -> None:
    """Marks as seen what the last look covered."""
    looks.clear(desk.store, desk.actor)


def _assigned(desk: Desk, status: str) -> list[Alert]:
    return alerts.page(desk, status, assignee=desk.actor.name, limit=MOST)


def _moves(published: Published, rows: list[Row]) -> list[Move]:
    people = published.people((row["id"] for row in rows), TREND_SLICES)
    return [Move(people[row["id"]], row["before"], row["after"], row["cause"]) for row in rows if row["id"] in people]
