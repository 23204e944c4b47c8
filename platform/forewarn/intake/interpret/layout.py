"""Which column of a table holds which field, as the user says or the header shows."""

import re
from collections.abc import Callable, Iterable

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.interpret.vocabulary import Vocabulary
from forewarn.intake.options import Options
from forewarn.intake.parse.units import TIME, unit_named
from forewarn.intake.questions import QuestionError
from forewarn.intake.read.table import TextTable

REASON = "rejected_because"  # the column added to rejected rows, which may come back
PAID = ("paid_out", "paid_in")

_SAMPLED_ROWS = 300
_DURATION = {columns.fold(name) for name in ("duration", "length", *columns.DURATION.split())}


def unit_in(heading: str) -> str:
    """The unit in 'Duration (s)', 'DurationMs', 'Minutes' or 'Amount £'. Anything in brackets is taken for one."""
    if bracketed := columns.split_unit(heading)[1]:
        return bracketed
    last = [word for word in columns.words(heading)[-1:] if word not in ("day", "d", "p")]
    named = [*last, *re.findall("[£€$]", heading), *["seconds"] * (columns.fold(heading) == "billsec")]
    return next((word for word in named if unit_named(word).money or unit_named(word).measure == TIME), "")


def is_duration(heading: str) -> bool:
    named = {*columns.words(heading), *columns.loose_spellings(heading)}
    unit = unit_in(heading)
    return bool(named & _DURATION) or (unit_named(unit).measure == TIME and ":" not in unit)


class Layout:
    """`places` has each field's column, from 0. The file cannot be read while it has `questions` or `missing`."""

    def __init__(self, table: TextTable, kind: str, options: Options) -> None:
        self.table, self.kind = table, kind
        self.header = table.header or [""] * table.width
        self.vocabulary = Vocabulary(kind, options)
        self.fixed = {columns.field_named(kind, name, "--set"): text for name, text in options.set.items()}
        chosen = {columns.field_named(kind, name, "--map"): wanted for name, wanted in options.map.items()}
        self.settled = chosen.keys() | self.fixed.keys()  # by the user
        self.notes: list[str] = []
        self.context: list[str] = []
        self.questions: list[QuestionError] = []
        self.direction: str | None = None  # of every row, where the header of a party's column tells it
        several = chosen.pop("identifiers", "")
        self.identifiers = [
            self._place_of(each) for each in ([several] if several in self.header else several.split(",")) if each
        ]
        self.places = {name: self._place_of(wanted) for name, wanted in chosen.items() if wanted}
        self.rivals = columns.match(kind, self.header, self.places, self.settled)
        self.places |= {field: places[0] for field, places in self.rivals.items()}
        self.places = {field: place for field, place in self.places.items() if field not in self.fixed}
        self._sample = next((batch.head(_SAMPLED_ROWS) for batch in table.batches), None)

    def _place_of(self, wanted: str) -> int:
        return columns.place_of(wanted.strip(), self.table.header or [], self.table.width)

    def has(self, field: str) -> bool:
        return field in self.places or field in self.fixed

    def guessed(self, field: str) -> bool:
        return field in self.places and field not in self.settled

    def is_open(self, field: str) -> bool:
        """Neither found, nor declined by the user."""
        return not self.has(field) and field not in self.settled

    def forget(self, *fields: str) -> None:
        """Takes back a guess. What the user chose stays."""
        for field in filter(self.guessed, fields):
            del self.places[field]
            self.rivals.pop(field, None)

    def rename(self, old: str, new: str) -> None:
        self.rivals.pop(new, None)
        if old in self.fixed:
            self.fixed[new] = self.fixed.pop(old)
        else:
            self.places[new] = self.places.pop(old)
        if old in self.rivals:
            self.rivals[new] = self.rivals.pop(old)
        if old in self.settled:
            self.settled.add(new)

    def heading(self, field: str) -> str:
        return self.header[self.places[field]] if field in self.places else ""

    def words(self, place: int) -> set[str]:
        return set(columns.words(self.header[place]))

    def name_of(self, place: int) -> str:
        """What `--map` calls a column."""
        heading = self.header[place]
        return heading if heading and not heading.isdecimal() and self.header.count(heading) == 1 else str(place + 1)

    @property
    def unused(self) -> list[int]:
        used = {*self.places.values(), *self.identifiers}
        return [place for place, text in enumerate(self.header) if place not in used and text != REASON]

    @property
    def timed(self) -> bool:
        """Whether the amounts' header says that they are lengths of time."""
        return is_duration(self.heading("amount"))

    @property
    def paid(self) -> bool:
        return any(map(self.has, PAID))

    @property
    def needed(self) -> list[str]:
        needed = list(columns.KINDS[self.kind].required)
        if self.kind == "contacts" and not (self.has("a") and self.has("b")):
            by_subject = self.has("subject") or self.has("other")
            needed[1:3] = [] if self.has("participants") else ["subject", "other"] if by_subject else ["a", "b"]
        return ["date" if field == "time" and self.has("date") and not self.has(field) else field for field in needed]

    @property
    def missing(self) -> list[str]:
        return [field for field in self.needed if not self.has(field)]

    def values(self, place: int) -> list[str]:
        """Some of a column's values, without the blanks."""
        texts: Iterable[str] = [] if self._sample is None else self._sample[str(place)].str.strip_chars(" '\"=\u00a0")
        return [text[:200] for text in texts if text]

    def share(self, place: int, test: Callable[[str], object]) -> float:
        values = self.values(place)
        return sum(bool(test(value)) for value in values) / max(len(values), 1)

    def mostly(self, place: int, test: Callable[[str], object], share: float = 0.8) -> bool:
        return self.share(place, test) >= share

    def require_complete(self) -> None:
        name = self.table.name
        if self.questions:
            raise self.questions[0]
        if missing := self.missing:
            named = ", ".join(missing)
            seen = (
                f"the header ({', '.join(self.header)[:200]})"
                if self.table.header
                else "a file with no header that is recognised"
            )
            raise InputError(
                f"{name}: no column for {named} in {seen}. Name one, or its number, with --map {missing[0]}=COLUMN, "
                f"or give every row one value with --set {missing[0]}=VALUE."
            )
        if stray := sorted(self.vocabulary.fields.keys() - self.places.keys() - {"unit"}):
            raise InputError(
                f"{name}: words are mapped for {stray[0]}, but no column is read as that. "
                f"Name it with --map {stray[0]}=COLUMN, and leave out any --set {stray[0]}."
            )
