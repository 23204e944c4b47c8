"""Where a cell stands for someone who is about to decide on it."""

from dataclasses import dataclass

from forewarn.casework import stale
from forewarn.casework.access import Desk, Role, use_case
from forewarn.graph.store import read_store
from forewarn.model.calendar import epoch_ms


@dataclass(frozen=True)
class Standing:
    origin: str
    dismissed: bool
    members: list[str]  # of a declared cell, those whose membership has not ended
    confirmed_as: str | None

    @property
    def stamp(self) -> str:
        return stale.stamp(vars(self))

    def __str__(self) -> str:
        state = f"confirmed as {self.confirmed_as}" if self.confirmed_as else "dismissed" if self.dismissed else ""
        return f"The {self.origin} cell is now {state and state + ', and '}made up of {', '.join(self.members)}."


@use_case("cells.standing", Role.VIEWER, "view")
def standing(desk: Desk, cell: str) -> Standing | None:
    """None for a candidate that has dissolved."""
    store = read_store(desk.graph)
    begins = epoch_ms(store.model.calendar.begins(max(store.slice, 1)))
    for row in desk.graph.rows("candidates/standing", cell=cell, begins=begins):
        desk.concerning(row["members"])
        return Standing(**row, confirmed_as=confirmed_as(desk, cell))
    return None


@use_case("cells.confirmed_as", Role.VIEWER, "poll")
def confirmed_as(desk: Desk, cell: str) -> str | None:
    """The name under which a candidate was confirmed. Its alerts and its address lead there."""
    return next((row["id"] for row in desk.graph.rows("candidates/confirmed_as", cell=cell)), None)


def refuse_if_changed(desk: Desk, cell: str, seen: str | None) -> None:
    if seen is not None and (now := standing(desk, cell)):
        stale.refuse_if_changed(seen, now.stamp, str(now))
