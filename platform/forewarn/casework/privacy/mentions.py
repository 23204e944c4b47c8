"""Finds people in free text, whatever the case, the accents, the punctuation or the spelling of a phone number."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

BLANK = "[erased]"
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
_NUMBER = re.compile(r"\+?\d(?:[ ().\-/]{0,2}\d){6,}")
_E164 = re.compile(r"\+\d{8,}")
# What the national and the international spelling of a number share.
_PHONE_DIGITS = 8


class Mentions:
    def __init__(self, terms: Iterable[str]) -> None:
        self._phrases: dict[str, set[tuple[str, ...]]] = defaultdict(set)
        self._phones: set[str] = set()
        for term in terms:
            if _E164.fullmatch(term):
                self._phones.add(term[-_PHONE_DIGITS:])
            words = tuple(_folded(word) for word in _WORD.findall(term))
            # "Surname, Given" too.
            for phrase in {words, words[-1:] + words[:-1]} - {()}:
                self._phrases[phrase[0]].add(phrase)

    def found_in(self, text: str) -> bool:
        return any(self._spans(text))

    def blank(self, text: str) -> str:
        pieces, done = [], 0
        for start, end in sorted(self._spans(text)):
            if start >= done:
                pieces += [text[done:start], BLANK]
            done = max(done, end)
        return "".join(pieces) + text[done:]

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        found = list(_WORD.finditer(text))
        words = [_folded(word[0]) for word in found]
        for at, word in enumerate(words):
            for phrase in self._phrases.get(word, ()):
                if tuple(words[at : at + len(phrase)]) == phrase:
                    yield found[at].start(), found[at + len(phrase) - 1].end()
        for number in _NUMBER.finditer(text) if self._phones else ():
            # Anywhere in the run of digits, since spaces may also separate it from the next field.
            digits = re.sub(r"\D", "", number[0])
            if any(digits[at : at + _PHONE_DIGITS] in self._phones for at in range(len(digits))):
                yield number.span()


def distinctive(term: str) -> bool:
    """Whether a match can be taken to mean the person. `7` or `p1` could be anything."""
    letters = "".join(_WORD.findall(term))
    return len(letters) >= (6 if letters.isdecimal() else 3)


def words_of(names: Iterable[str]) -> list[str]:
    return [word for name in names for word in _WORD.findall(name) if distinctive(word)]


def _folded(word: str) -> str:
    if word.isascii():
        return word.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", word.casefold()) if not unicodedata.combining(c))
