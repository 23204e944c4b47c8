"""Finds suspects by name, id or identifier, and cells by name or id."""

from dataclasses import dataclass, field

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.outside import finding
from forewarn.casework.views.cell_names import cell_name, may_start_a_name
from forewarn.casework.views.cells import Cell, read_cells
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Person, Published
from forewarn.errors import InputError
from forewarn.intake.parse.people import region_of, with_canonical
from forewarn.words import folded_words

MOST_WORDS = 32
SHORTEST_IDENTIFIER = 3


@dataclass(frozen=True)
class Found:
    people: list[Person]
    identifiers: dict[str, str]  # by suspect, where that is what matched
    cells: list[Cell]
    more: bool
    outside: list[finding.Party] = field(default_factory=list)


@use_case("views.search.find", Role.VIEWER, "search")
def find(desk: Desk, text: str) -> Found:
    """Case and accents do not matter, a word may be cut short, and a phone number may be spelled in any way."""
    published, text = Published(desk), text.strip()
    if not text or published.store.version is None:
        return Found([], {}, [], more=False)
    spellings = with_canonical([text], region_of(published.model.time.zone)) if len(text) >= SHORTEST_IDENTIFIER else []
    exact = published.graph.rows("views/search_exact", text=text, spellings=spellings, limit=PAGE_SIZE)
    words = folded_words(text)[:MOST_WORDS]
    starts = " AND ".join(f"{word}*" for word in words)  # a word holds none of Lucene's syntax
    named = published.graph.rows("views/search_names", words=words, query=starts, limit=PAGE_SIZE) if words else []
    people = published.people((row["id"] for row in exact + named), TREND_SLICES)
    identifiers = {row["id"]: row["identifier"] for row in exact if row["identifier"] and row["id"] in people}
    cells = _cells(published, text)
    more = max(len(exact), len(named), len(cells)) >= PAGE_SIZE
    outside = finding.matching(desk, text)
    desk.note(f"text: {text if people or cells else finding.for_trail(desk, text, outside)}")
    return Found(list(people.values()), identifiers, read_cells(published, cells), more, outside)


@use_case("views.search.identify", Role.VIEWER, "search")
def identify(desk: Desk, text: str) -> str:
    """The id of the one suspect with this full name. An id, or anything else, comes back as it is."""
    words = folded_words(text)[:MOST_WORDS]
    if not words:
        return text
    exact = desk.graph.rows("views/search_exact", text=text, spellings=[], limit=PAGE_SIZE)
    if any(row["id"] == text for row in exact):
        return text
    near = desk.graph.rows("views/search_names", words=words, query=" AND ".join(words), limit=PAGE_SIZE)
    named = desk.graph.rows("views/names", ids=[row["id"] for row in exact + near])
    ids = sorted(row["id"] for row in named if folded_words(row["name"]) == words)
    desk.concerning(ids)
    if len(ids) > 1:
        raise InputError(f"{len(ids)} suspects are called {text}. Choose one of the suggestions: {', '.join(ids)}.")
    return ids[0] if ids else text


def _cells(published: Published, text: str) -> list[str]:
    found = [row["id"] for row in published.graph.rows("views/search_cells", text=text, limit=PAGE_SIZE)]
    if may_start_a_name(text):  # A short name is not stored, so every id is tried.
        every = (row["id"] for row in published.graph.rows("views/search_cells", text="-", limit=2**31 - 1))
        found += [cell for cell in every if cell_name(cell).lower().startswith(text.lower()) and cell not in found]
    return found[:PAGE_SIZE]
