"""Finds suspects by name, id or identifier, and cells by id."""

from dataclasses import dataclass, field

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.outside import finding
from forewarn.casework.views.cells import Cell, read_cells
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Person, Published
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
    cells = [row["id"] for row in published.graph.rows("views/search_cells", text=text, limit=PAGE_SIZE)]
    more = max(len(exact), len(named), len(cells)) >= PAGE_SIZE
    outside = finding.matching(desk, text)
    desk.note(f"text: {text if people or cells else finding.for_trail(desk, text, outside)}")
    return Found(list(people.values()), identifiers, read_cells(published, cells), more, outside)
