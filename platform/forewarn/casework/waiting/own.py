"""What has become of one's own waiting changes."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from forewarn.casework.access import Desk, Role, use_case
from forewarn.errors import NotFoundError
from forewarn.graph.lease import busy_with

# These say how to make the change, and nothing of what it is.
_UNSHOWN = ("wait", "seen")


@dataclass(frozen=True)
class WaitingChange:
    id: str
    use_case: str
    asked: datetime
    state: str  # waiting, done or refused
    behind: str | None  # the work that holds it up
    members: list[str]
    given: dict[str, Any]  # as it was typed, so that a refused one can be entered again
    note: str  # why it was refused, or its warnings


@use_case("waiting.counts", Role.ANALYST, "poll")
def counts(desk: Desk) -> dict[str, int]:
    return {row["state"]: row["changes"] for row in desk.records.rows("waiting/counts", by=desk.actor.name)}


@use_case("waiting.changes", Role.ANALYST, "view", shows_restricted=True)
def changes(desk: Desk) -> list[WaitingChange]:
    """Latest first."""
    found, behind = [], busy_with(desk.graph)
    for row in desk.records.rows("waiting/own", by=desk.actor.name):
        desk.concerning(row["members"])
        given = json.loads(row.pop("arguments") or "{}")
        for name in [name for name, value in given.items() if isinstance(value, dict)]:
            given |= given.pop(name)
        row |= {
            "asked": datetime.fromtimestamp(row["asked"] / 1000, UTC),
            "behind": behind if row["state"] == "waiting" else None,
            "given": {name: value for name, value in given.items() if name not in _UNSHOWN and value not in (None, "")},
        }
        found.append(WaitingChange(**row))
    return found


@use_case("waiting.clear", Role.ANALYST, "change", noting="change")
def clear(desk: Desk, change: str) -> None:
    """Withdraws one that has not begun, or takes one that has ended off the list."""
    if not desk.graph.run("waiting/clear", id=change, by=desk.actor.name):
        raise NotFoundError(
            f"The change '{change}' is being made, or is not on your list. `forewarn waiting` lists them."
        )
