"""Sentences that remember where a person, a slice or a probability stands in them.

A `Sentence` is a string that reads as the commands and the API give it, with ids and slice numbers. A page reads its
`parts` instead, and puts in names and dates. No text is ever searched for an id, which may be as short as "1" or "a".
"""

import re
from collections.abc import Callable, Iterator
from typing import Literal, Self

from forewarn.model.explain.wording import counted, in_slices, percent

# What a sentence does in an explanation. A page sorts them by it.
Purpose = Literal["finding", "for", "against", "unknown", "remark", "mathematics"]

# Unicode reserves these for a program's own use.
_OPEN, _CLOSE = "\ufdd2", "\ufdd3"
_MARK = re.compile(f"{_OPEN}(who|term|source|chance|span|slices) ([^{_OPEN}{_CLOSE}]*){_CLOSE}")
_PRINTED: dict[str, Callable[[str], str]] = {
    "term": "'{}'".format,
    "chance": lambda value: percent(float(value)),
    "span": lambda value: in_slices(*map(int, value.split())),
    "slices": lambda value: counted(int(value), "slice"),
}


class Sentence(str):
    purpose: Purpose
    _marked: str

    def __new__(cls, marked: str, purpose: Purpose = "remark", on_a_page: str | None = None) -> Self:
        """`on_a_page` is for the few that need other words altogether."""
        sentence = super().__new__(cls, _MARK.sub(lambda mark: _PRINTED.get(mark[1], str)(mark[2]), marked))
        sentence.purpose, sentence._marked = purpose, on_a_page or marked
        return sentence

    @property
    def parts(self) -> Iterator[tuple[str, str]]:
        """Each as its kind and its value. The words between the marks are of the kind "text"."""
        pieces = ["text", *_MARK.split(self._marked)]
        for place in range(0, len(pieces), 3):
            if place:
                yield pieces[place - 1], pieces[place]
            yield "text", pieces[place + 1]


def who(suspect: str) -> str:
    return _mark("who", suspect)


def term(name: str) -> str:
    """A task, an observable or a channel."""
    return _mark("term", name)


def source(text: str) -> str:
    """A source's name, or typed text that may hold one. A brief withholds it."""
    return _mark("source", text)


def chance(p: float) -> str:
    return _mark("chance", repr(float(p)))


def span(first: int, last: int) -> str:
    return _mark("span", f"{first} {last}")


def slices(count: int) -> str:
    return _mark("slices", str(count))


def _mark(kind: str, value: str) -> str:
    return f"{_OPEN}{kind} {value.replace(_OPEN, '').replace(_CLOSE, '')}{_CLOSE}"
