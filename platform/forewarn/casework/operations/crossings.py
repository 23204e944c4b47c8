"""Cells and alerts that cross operations. They go to those who see all of them; each side learns whom to ask."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from forewarn.accounts import users
from forewarn.casework.access import Actor, Desk, Role, use_case

MOST_ASKED = 3
MOST_LISTED = 500


@dataclass(frozen=True)
class Crossing:
    """All that one side learns: not what was found, nor how much, nor whom else it names."""

    suspect: str
    ask: list[str]  # empty if no account sees all of it


@dataclass(frozen=True)
class Finding:
    kind: str  # cell or alert
    id: str
    members: list[str]
    ask: list[str]  # whom each side is told to ask


@use_case("crossings.touching", Role.VIEWER, "view", about="suspect")
def touching(desk: Desk, suspect: str | None = None) -> list[Crossing]:
    """The reader's suspects, or just this one, whom a finding touches that the reader may not see."""
    rows = [] if desk.graph.whole_case else desk.graph.rows("operations/touching", suspect=suspect)
    readers, asked = _readers(desk) if rows else [], defaultdict[str, set[str]](set)
    for row in rows:
        names = _who_see(readers, row["operations"])
        for one in row["own"] if suspect is None else [suspect]:
            asked[one].update(names)
    desk.concerning(asked)
    return [Crossing(one, sorted(names)) for one, names in sorted(asked.items())]


@use_case("crossings.across", Role.VIEWER, "view")
def across(desk: Desk) -> list[Finding]:
    """The findings that the reader sees, and that no one operation sees whole."""
    rows, readers = desk.graph.rows("operations/across", limit=MOST_LISTED), _readers(desk)
    desk.concerning(member for row in rows for member in row["members"])
    return [Finding(row["kind"], row["id"], row["members"], _who_see(readers, row["operations"])) for row in rows]


def whom_to_ask(desk: Desk, suspects: Iterable[str]) -> str:
    """A sentence that names accounts which see all of these people."""
    operations = [row["operations"] for row in desk.graph.whole.rows("operations/of", ids=list(suspects))]
    names = _who_see(_readers(desk), operations)
    return f"Ask {' or '.join(names)}." if names else "No account sees it all: ask an administrator."


def _readers(desk: Desk) -> list[Actor]:
    """Supervisors first, then analysts, then viewers."""
    actors = [user.at(desk.actor.door) for user in users.everyone(desk.store) if user.active]
    readers = [actor for actor in actors if actor.holds(Role.VIEWER)]
    return sorted(readers, key=lambda one: (not one.holds(Role.SUPERVISOR), not one.holds(Role.ANALYST), one.name))


def _who_see(readers: list[Actor], people: list[list[str]]) -> list[str]:
    """`people` holds each person's operations."""
    seeing = (one for one in readers if all(not held or any(map(one.has_operation, held)) for held in people))
    return [one.name for one in seeing][:MOST_ASKED]
