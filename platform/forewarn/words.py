"""The words of a name, in any script, in the one form in which search and erasure compare them."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

LONGEST = 100
# The letters that Unicode does not split into a plain one and an accent, and Arabic's stretching stroke.
_PLAIN = str.maketrans(
    dict(zip("øłđðħ\u0131æœþ\u0640", [*"olddhi", "ae", "oe", "th", ""], strict=True)),
)
# Thai, Lao, Myanmar, Khmer, kana and Chinese characters: with no spaces to go by, each counts as a word.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
# Unicode takes these apostrophes of transliteration for letters.
_APOSTROPHES = "\u02b9-\u02bf"
_JOINERS = "\u00ad\u200c\u200d"


class Word(NamedTuple):
    folded: str
    start: int
    end: int


def words_in(text: str) -> Iterator[Word]:
    for found in _pattern().finditer(text):
        if folded := _fold(found[0]):
            yield Word(folded, *found.span())


def folded_words(text: str) -> list[str]:
    return [word.folded for word in words_in(text)]


def _fold(word: str) -> str:
    """Without case or accents. The vowel signs of Indian scripts are no accents, and stay."""
    if word.isascii():
        return word.lower()[:LONGEST]
    parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKC", word).casefold()).translate(_PLAIN)
    return "".join(c for c in parts if c.isalnum() or (_is_mark(c) and not unicodedata.combining(c)))[:LONGEST]


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M")


@cache
def _pattern() -> re.Pattern[str]:
    # `\w` knows no marks, so by itself it would cut a Tamil or a Hindi word at each vowel.
    marks = "[" + "".join(filter(_is_mark, map(chr, range(0x300, 0x1F000)))) + _JOINERS + "]"
    letter = rf"[^\W_{_UNSPACED}{_APOSTROPHES}]"
    return re.compile(rf"{letter}+(?:(?=[^\x00-\x7f]){marks}+{letter}*)*|(?=\w)[{_UNSPACED}]{marks}*")
