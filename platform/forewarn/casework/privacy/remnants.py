"""What an erasure cannot judge: a part of a name by itself, such as a surname, which may mean someone else.

Nothing is kept of the name, so the supervisor gives it again. It never enters the trail.
"""

from collections.abc import Collection
from dataclasses import dataclass

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.facts.write_path import WAIT, changing
from forewarn.casework.privacy import free_text, scrub
from forewarn.casework.privacy.mentions import Mentions, words_of
from forewarn.casework.stale import stamp
from forewarn.errors import InputError, NotFoundError

AROUND = 40  # characters shown on each side
TRAIL = "note in the trail"
_PLACES = {"text": "note", "given_event": "event", "file": "name of a file"}


@dataclass(frozen=True)
class Remnant:
    """One text, on however many records it stands."""

    id: str
    place: str
    excerpt: str


@use_case("remnants.find", Role.SUPERVISOR, "search")
def find(desk: Desk, name: str) -> list[Remnant]:
    """The texts in which any part of a name stands."""
    desk.require_whole_case()
    parts, found = _parts(name), set()

    def look(place: str, text: str) -> str:
        # Searched as this user may read it, or the search would find a source by name.
        field = {TRAIL: "note", "text": "note", "error": "note"}.get(place, place)
        shown = desk.source_names.hidden({field: text})[field]
        if spans := parts.spans(shown):
            found.add(
                Remnant(
                    stamp(place, text),
                    _PLACES.get(place, place),
                    _excerpt(shown, spans[0][0], max(end for _, end in spans)),
                )
            )
        return text

    free_text.changes(desk.graph.whole, look)
    for entry in desk.trail.read():
        look(TRAIL, entry.note)
    return sorted(found, key=lambda remnant: (remnant.place, remnant.excerpt, remnant.id))


@use_case("remnants.blank", Role.SUPERVISOR, "change")
def blank(desk: Desk, name: str, chosen: Collection[str], wait: float = WAIT) -> int:
    """Blanks the parts of the name in the chosen texts, for good. Returns on how many records."""
    if not chosen:
        raise InputError("Choose the texts that mean the person.")
    parts = _parts(name)

    def rewrite(place: str, text: str) -> str:
        return parts.blank(text) if stamp(place, text) in chosen else text

    with changing(desk, "an erasure", wait) as lease:
        if not set(chosen) <= {remnant.id for remnant in find(desk, name)}:
            raise NotFoundError("One of these texts has changed or gone. Nothing was blanked: look again.")
        count = scrub.rewrite_graph(lease, rewrite)
        count += desk.trail.redact(lambda entry: rewrite(TRAIL, entry.note))
    desk.store.compact()
    return count


def _parts(name: str) -> Mentions:
    if not (words := words_of([name])):
        raise InputError("Give the person's name, or a nickname or a misspelling of it, of three letters or more.")
    return Mentions(words)


def _excerpt(text: str, start: int, end: int) -> str:
    start, end = max(start - AROUND, 0), end + AROUND
    return "…" * (start > 0) + text[start:end] + "…" * (end < len(text))
