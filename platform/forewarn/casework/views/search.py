"""Finds suspects by name, id or identifier, and cells by id."""

import re
import unicodedata
from dataclasses import dataclass, field

from forewarn.casework.access import Desk, Role, use_case
from forewarn.casework.outside import finding
from forewarn.casework.views.cells import Cell, read_cells
from forewarn.casework.views.published import PAGE_SIZE, TREND_SLICES, Person, Published
from forewarn.intake.parse.people import region_of, with_canonical

MOST_WORDS = 8
SHORTEST_IDENTIFIER = 3
# The letters that Unicode does not split into a plain one and an accent.
_PLAIN = str.maketrans(dict(zip("øłđðħ\u0131ßæœþ", [*"olddhi", "ss", "ae", "oe", "th"], strict=True)))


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
    words = _lucene(text)
    named = published.graph.rows("views/search_names", words=words, limit=PAGE_SIZE) if words else []
    people = published.people((row["id"] for row in exact + named), TREND_SLICES)
    identifiers = {row["id"]: row["identifier"] for row in exact if row["identifier"] and row["id"] in people}
    cells = [row["id"] for row in published.graph.rows("views/search_cells", text=text, limit=PAGE_SIZE)]
    more = max(len(exact), len(named), len(cells)) >= PAGE_SIZE
    outside = finding.matching(desk, text)
    desk.note(f"text: {text if people or cells else finding.for_trail(desk, text, outside)}")
    return Found(list(people.values()), identifiers, read_cells(published, cells), more, outside)


def _lucene(text: str) -> str:
    """Every word, whole or as a prefix. The index folds a whole word's accents itself, but not a prefix's."""
    words = re.findall(r"\w+(?:['.]\w+)*", unicodedata.normalize("NFC", text).lower())[:MOST_WORDS]
    return " AND ".join(f'("{word}"^2 OR {_unaccented(word)}*)' for word in words)


def _unaccented(word: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word)).translate(_PLAIN)
