"""Erasure: the person goes, and the case becomes one that never held them."""

from functools import partial

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import scrub
from forewarn.casework.privacy.restriction import deciding_on, replay, withdraw
from forewarn.casework.privacy.scrub import People, Removal


@use_case("erasure.erase", Role.SUPERVISOR, "change", about="suspect")
def erase(desk: Desk, suspect: str, reason: str, wait: float = 3600) -> Removal:
    """Cannot be undone. If it is cut short the person is left restricted, and erasing again finishes it."""
    with deciding_on(desk, suspect, reason, "an erasure", wait) as (lease, _):
        people = People.read(desk.graph, [suspect])
        desk.note(f"reason: {people.possible().blank(reason)}")
        lease.write(partial(withdraw, suspect))
        removal = scrub.remove(desk, lease, people)
    removal.warnings += replay(desk, wait)
    return removal
