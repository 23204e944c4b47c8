"""Finds people in free text, whatever the script, case, accents, punctuation or spelling of a phone number."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from forewarn.words import folded_words, words_in

BLANK = "[erased]"
_NUMBER = re.compile(r"\+?\d(?:[ ().\-/]{0,2}\d){6,}")
_E164 = re.compile(r"\+\d{8,}")
# What the national and the international spelling of a number share.
_PHONE_DIGITS = 8


class Mentions:
    def __init__(self, terms: Iterable[str]) -> None:
        self._phrases: dict[tuple[str, ...], set[str]] = defaultdict(set)
        self._lengths: dict[str, set[int]] = defaultdict(set)  # of the phrases that begin with a word
        self._phones: dict[str, set[str]] = defaultdict(set)
        for term in terms:
            if _E164.fullmatch(term):
                self._phones[term[-_PHONE_DIGITS:]].add(term)
            words = tuple(folded_words(term))
            # "Surname, Given" too, whichever way round the list has it.
            for phrase in {words, words[-1:] + words[:-1], words[1:] + words[:1]} - {()}:
                self._phrases[phrase].add(term)
                self._lengths[phrase[0]].add(len(phrase))

    def found_in(self, text: str) -> bool:
        return any(self._matches(text))

    def terms_in(self, text: str) -> set[str]:
        return {term for _, _, terms in self._matches(text) for term in terms}

    def spans(self, text: str) -> list[tuple[int, int]]:
        return sorted((start, end) for start, end, _ in self._matches(text))

    def blank(self, text: str) -> str:
        return self.replace(text, lambda _: BLANK)

    def replace(self, text: str, by: Callable[[set[str]], str]) -> str:
        """`by` is given the terms that a stretch matches. Of stretches that begin together, the longest counts."""
        pieces, done = [], 0
        for start, end, terms in sorted(self._matches(text), key=lambda match: (match[0], -match[1])):
            if start >= done:
                pieces += [text[done:start], by(terms)]
            done = max(done, end)
        return "".join(pieces) + text[done:]

    def _matches(self, text: str) -> Iterator[tuple[int, int, set[str]]]:
        found = list(words_in(text))
        for at, word in enumerate(found):
            for length in self._lengths.get(word.folded, ()):
                run = found[at : at + length]
                if terms := self._phrases.get(tuple(each.folded for each in run)):
                    yield word.start, run[-1].end, terms
        for number in _NUMBER.finditer(text) if self._phones else ():
            # Anywhere in the run of digits, since spaces may also separate it from the next field.
            digits = "".join(str(int(digit)) for digit in re.findall(r"\d", number[0]))
            for at in range(len(digits)):
                if terms := self._phones.get(digits[at : at + _PHONE_DIGITS]):
                    yield *number.span(), terms


def distinctive(term: str) -> bool:
    """Whether a match can be taken to mean the person. `7` or `p1` could be anything; two Chinese characters not."""
    letters = "".join(folded_words(term))
    return len(letters) >= (6 if letters.isdecimal() else 3 if letters.isascii() else 2)


def words_of(names: Iterable[str]) -> list[str]:
    """The parts of names that may stand for them: each word, and each run between spaces, such as O'Brien."""
    parts = (part for name in names for part in (*name.split(), *folded_words(name)))
    return list({tuple(folded_words(part)): part for part in parts if distinctive(part)}.values())
