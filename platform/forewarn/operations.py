"""The names of operations, as files, forms and accounts give them. Case does not matter."""

import unicodedata
from collections.abc import Iterable

from forewarn.errors import InputError

ALL = "*"
SEPARATOR = ";"
LONGEST = 64


def key(name: str) -> str:
    """What two spellings of one operation share."""
    return name.lower()


def joined(texts: Iterable[str]) -> str | None:
    """As a spell stores them."""
    return SEPARATOR.join(parse(texts)) or None


def parse(texts: Iterable[str]) -> list[str]:
    """The distinct names, in order. Each text may hold several, joined by `;`."""
    found: dict[str, str] = {}
    for part in SEPARATOR.join(texts).split(SEPARATOR):
        name = " ".join(unicodedata.normalize("NFC", part).split())
        if len(name) > LONGEST or not name.isprintable():
            raise InputError(f"An operation's name is one line of at most {LONGEST} characters.")
        if name:
            found.setdefault(key(name), name)
    return [found[each] for each in sorted(found)]
