"""A brief leaves the system on paper. So it is logged as an export, and withholds sources unless they are asked for."""

from dataclasses import replace

from forewarn.casework.access import Actor, Desk, Role, use_case


@use_case("briefs.begin", Role.VIEWER, "export", about="suspect", noting="cell")
def begin(desk: Desk, suspect: str | None = None, cell: str | None = None, sources: bool = False) -> Actor:
    """As whom to read what goes into the brief. With neither a suspect nor a cell, it is of the latest slice."""
    if not sources:
        return replace(desk.actor, roles=frozenset({Role.VIEWER}))
    desk.note("with sources' names")
    desk.require(Role.SOURCES)
    return desk.actor
