"""Erasure: the person goes, and the case becomes one that never held them."""

from dataclasses import dataclass, field
from functools import partial

from forewarn.casework.access import Asked, Desk, Role, use_case
from forewarn.casework.facts import home_files
from forewarn.casework.privacy import remnants, scrub
from forewarn.casework.privacy.mentions import words_of
from forewarn.casework.privacy.remnants import Remnant
from forewarn.casework.privacy.restriction import deciding_on, is_restricted, replay, require_reason, stop_scoring
from forewarn.casework.privacy.scrub import People, Removal
from forewarn.casework.waiting import queue
from forewarn.progress import OnProgress, unreported


@dataclass
class Erasure(Removal):
    name: str = ""  # the parts of every name that they went by, with which to settle the remnants
    remnants: list[Remnant] = field(default_factory=list)


@use_case("erasure.erase", Role.SUPERVISOR, "change", about="suspect")
def erase(desk: Desk, suspect: str, reason: str, wait: float = 3600, progress: OnProgress = unreported) -> Erasure:
    """Cannot be undone. If it is cut short the person is left restricted, and erasing again finishes it."""
    with deciding_on(desk, suspect, reason, "an erasure", wait) as (lease, _):
        people = People.read(desk.graph, [suspect])
        desk.note(f"reason: {people.possible().blank(reason)}")
        lease.write(partial(stop_scoring, suspect))
        progress("Removing their records and every mention of them", 0)
        removal = scrub.remove(desk, lease, people)
    erased = Erasure(removal.removed, removal.warnings + replay(desk, wait, progress), " ".join(words_of(people.names)))
    if erased.name and not desk.graph.whole_case:
        erased.warnings.append("A part of the name may linger. A supervisor who has all operations can look for it.")
    elif erased.name and not desk.turn:  # A worker has nobody to show them to, and must keep nothing of the name.
        progress("Looking for parts of the name", 0)
        erased.remnants = remnants.find(desk, erased.name)
    return erased


@use_case("erasure.order", Role.SUPERVISOR, "change", about="suspect")
def order(desk: Desk, suspect: str, reason: str) -> str:
    """Has a worker erase the person, who is hidden at once. Returns the name with which to settle the remnants."""
    require_reason(reason)
    is_restricted(desk, suspect)  # refuses anyone unknown
    home_files.require_shared(desk.settings)
    name = " ".join(words_of(People.read(desk.graph, [suspect]).names))
    queue.add(desk, Asked("erasure.erase", {"suspect": suspect, "reason": reason}), [suspect], hides=suspect)
    return name if desk.graph.whole_case else ""
