"""Erasure: the person goes, and the case becomes one that never held them."""

from dataclasses import dataclass, field
from functools import partial

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.privacy import remnants, scrub
from forewarn.casework.privacy.mentions import words_of
from forewarn.casework.privacy.remnants import Remnant
from forewarn.casework.privacy.restriction import deciding_on, replay, stop_scoring
from forewarn.casework.privacy.scrub import People, Removal


@dataclass
class Erasure(Removal):
    name: str = ""  # the parts of every name that they went by, with which to settle the remnants
    remnants: list[Remnant] = field(default_factory=list)


@use_case("erasure.erase", Role.SUPERVISOR, "change", about="suspect")
def erase(desk: Desk, suspect: str, reason: str, wait: float = 3600) -> Erasure:
    """Cannot be undone. If it is cut short the person is left restricted, and erasing again finishes it."""
    with deciding_on(desk, suspect, reason, "an erasure", wait) as (lease, _):
        people = People.read(desk.graph, [suspect])
        desk.note(f"reason: {people.possible().blank(reason)}")
        lease.write(partial(stop_scoring, suspect))
        removal = scrub.remove(desk, lease, people)
    erased = Erasure(removal.removed, removal.warnings + replay(desk, wait), " ".join(words_of(people.names)))
    if erased.name and desk.graph.whole_case:
        erased.remnants = remnants.find(desk, erased.name)
    elif erased.name:
        erased.warnings.append("A part of the name may linger. A supervisor who has all operations can look for it.")
    return erased
