"""Finds a person in the notes, where their name may have been written before they were on the list."""

from forewarn.casework.privacy.mentions import Mentions
from forewarn.graph.client import Reader
from forewarn.graph.lease import Lease


def naming(reader: Reader, certain: Mentions) -> list[str]:
    """The element ids of the notes whose text names them."""
    return [note["element"] for note in reader.rows("notes/texts") if certain.found_in(note["text"])]


def erase(lease: Lease, ids: list[str], identifiers: list[str], certain: Mentions, possible: Mentions) -> int:
    """In a note that is known to be about them, a part of their name is taken to mean them too."""
    texts = [
        {"element": note["element"], "text": blanked}
        for note in lease.graph.rows("notes/texts")
        if (blanked := (possible if set(ids) & set(note["members"]) else certain).blank(note["text"])) != note["text"]
    ]
    return int(lease.run("notes/erase", ids=ids, known=ids + identifiers, texts=texts)[0]["deleted"])
