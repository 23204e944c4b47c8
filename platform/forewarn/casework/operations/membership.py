"""Which operations there are, and who is in them."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial

from forewarn import operations
from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.recording import rewrite_spells
from forewarn.casework.facts.write_path import WAIT, changing
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Page, Person, Published, paged
from forewarn.errors import NotFoundError


@dataclass(frozen=True)
class Operation:
    name: str
    suspects: int


@use_case("operations.list_operations", Role.VIEWER, "view")
def list_operations(desk: Desk) -> list[Operation]:
    """Those that the reader holds, and that have someone in them."""
    held = desk.actor.operations
    keys = None if held is None else list(map(operations.key, held))
    return [Operation(**row) for row in desk.graph.rows("operations/list", keys=keys)]


@use_case("operations.members", Role.VIEWER, "view", noting="operation")
def members(desk: Desk, operation: str, page: int = 1, size: int = PAGE_SIZE) -> Page[Person]:
    """By id."""
    if not desk.actor.has_operation(operation):
        raise NotFoundError(f"You hold no operation '{operation}'.")
    rows = paged(page, size, partial(desk.graph.rows, "operations/members", key=operations.key(operation)))
    return rows.holding(Published(desk).people((row["id"] for row in rows.items), TREND_SLICES).values())


@use_case("operations.set_operations", Role.SUPERVISOR, "change", about="suspect", noting="names reason")
def set_operations(
    desk: Desk, suspect: str, names: Collection[str], reason: str = "", seen: str | None = None, wait: float = WAIT
) -> bool:
    """Replaces a suspect's operations, but for any that the supervisor does not hold. No score changes.

    Returns whether the supervisor still sees them.
    """
    with changing(desk, "a change of operations", wait) as lease:
        for row in desk.records.rows("views/suspect_register", id=suspect):
            held = list(filter(desk.actor.has_operation, row["operations"]))
            stale.refuse_if_changed(seen, stale.stamp(held), f"They are now in: {', '.join(held) or 'no operation'}.")
        rewrite_spells(desk, lease, "operations", suspect, {"operations": operations.joined(names)})
    return not desk.records.hidden_among([suspect])
