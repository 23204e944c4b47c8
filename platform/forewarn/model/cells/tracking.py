"""Follows candidates from slice to slice. Ids and events depend on the groups' history and on nothing else."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from hashlib import sha256

from forewarn.model.cells.groups import Members

# A candidate that forms again within this many slices of dissolving has its old id back.
GRACE = 4
# What a group must share with an earlier one to come from it.
SHARED = 2


@dataclass(frozen=True)
class Event:
    slice: int
    cell: str
    event: str  # formed, returned, grew, shrank, changed, split, merged, absorbed or dissolved
    members: Members  # those who left included
    joined: Members
    left: Members
    others: Members  # the other candidates of a split or a merger


def short_id(letter: str, number: int, parts: Iterable[str]) -> str:
    """An id that says in which slice something began, and is the same in every replay."""
    digest = sha256("\0".join(parts).encode()).hexdigest()
    return f"{letter}{number}-{digest[:8]}"


class Tracker:
    def __init__(self, cells: Mapping[str, Members], events: Iterable[Event] = ()) -> None:
        """Goes on from one slice's candidates, and the events of the last GRACE slices in order."""
        self.cells = dict(cells)
        self._lapsed: dict[str, Event] = {}
        self._remember(events)

    def step(self, number: int, groups: list[Members]) -> list[Event]:
        """`groups` do not overlap. Afterwards `cells` holds them under their ids."""
        self._lapsed = {cell: event for cell, event in self._lapsed.items() if number - event.slice <= GRACE}
        before, lapsed = self.cells, {cell: event.members for cell, event in self._lapsed.items()}
        descents = _descents(before, groups)
        heirs: dict[Members, str] = {}
        taken = set()
        for cell, group in descents + _descents(lapsed, groups):
            if group not in heirs and cell not in taken:
                heirs[group] = cell
                taken.add(cell)
        ids = {group: heirs.get(group) or short_id("c", number, group) for group in groups}
        self.cells = {cell: group for group, cell in ids.items()}

        sources: dict[str, set[str]] = defaultdict(set)
        successors: dict[str, set[str]] = defaultdict(set)
        for cell, group in descents:
            if ids[group] != cell:
                sources[ids[group]].add(cell)
                successors[cell].add(ids[group])
        events = []
        for cell in sorted({*before, *self.cells}):
            was, now = set(before.get(cell, ())), set(self.cells.get(cell, ()))
            if was != now:
                kind = _kind(was, now, sources[cell], successors[cell], cell in lapsed)
                lists = (was | now, now - was, was - now, sources[cell] | successors[cell])
                events.append(Event(number, cell, kind, *(tuple(sorted(ids)) for ids in lists)))
        self._remember(events)
        return events

    def _remember(self, events: Iterable[Event]) -> None:
        for event in events:
            self._lapsed.pop(event.cell, None)
            if event.event == "dissolved":
                self._lapsed[event.cell] = event


def _descents(cells: Mapping[str, Members], groups: list[Members]) -> list[tuple[str, Members]]:
    """Which group comes from which earlier cell, those that share most first."""
    group_of = {member: group for group in groups for member in group}
    shared = Counter((cell, group_of[one]) for cell, members in cells.items() for one in members if one in group_of)
    ranked = sorted((-n, len(cells[cell]) + len(group), group, cell) for (cell, group), n in shared.items())
    return [(cell, group) for n, _, group, cell in ranked if -n >= SHARED]


def _kind(was: set[str], now: set[str], sources: set[str], successors: set[str], lapsed: bool) -> str:
    if not now:
        return "absorbed" if successors else "dissolved"
    if not was:
        return "split" if sources else "returned" if lapsed else "formed"
    if sources or successors:
        return "merged" if sources else "split"
    return "grew" if was < now else "shrank" if now < was else "changed"
