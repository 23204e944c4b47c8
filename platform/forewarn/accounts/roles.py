"""Who may do what."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from forewarn import operations as operation_names
from forewarn.errors import InputError, suggest


class Role(StrEnum):
    VIEWER = "viewer"
    ANALYST = "analyst"
    SUPERVISOR = "supervisor"
    ADMINISTRATOR = "administrator"
    AUDITOR = "auditor"
    CYPHER = "cypher"
    SOURCES = "sources"


# These add to a role, and open nothing alone.
GRANTS = frozenset({Role.CYPHER, Role.SOURCES})
_ALSO_HELD_BY = {Role.VIEWER: {Role.ANALYST, Role.SUPERVISOR}, Role.ANALYST: {Role.SUPERVISOR}}


def parse_roles(names: Iterable[str]) -> frozenset[Role]:
    names = list(names)
    for name in names:
        if name not in list(Role):
            raise InputError(f"There is no role '{name}'. {suggest(name, Role)}")
    return frozenset(map(Role, names))


@dataclass(frozen=True)
class Actor:
    """Someone at one of the doors: `cli`, `web`, `api` or `schedule`."""

    name: str
    roles: frozenset[Role]
    door: str
    operations: frozenset[str] | None = None  # None for all

    def has_operation(self, name: str) -> bool:
        return self.operations is None or operation_names.key(name) in map(operation_names.key, self.operations)

    def holds(self, role: Role) -> bool:
        if role is Role.CYPHER:  # The grant shows the whole case, so it counts only for those who may read it all.
            return role in self.roles and self.holds(Role.VIEWER) and self.operations is None
        if role is Role.SOURCES:  # No filter on the answers of free-form Cypher could hide a name.
            return role in self.roles or self.holds(Role.CYPHER)
        return role in self.roles or not self.roles.isdisjoint(_ALSO_HELD_BY.get(role, ()))
