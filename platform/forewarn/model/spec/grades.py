"""The [grades] table: how much a report of each grade counts."""

import re
from functools import cached_property
from typing import Literal, Self

from pydantic import Field, model_validator

from forewarn.model.spec.section import KeyProblemError, Probability, Section

# The codes themselves give no numbers. These are a starting point, for a unit to change.
# A row is the source's reliability; its columns are the letter alone, then the report's credibility from 1 to 6.
_ADMIRALTY = {
    "A": (1.0, 1.0, 0.95, 0.8, 0.5, 0.2, 0.9),
    "B": (1.0, 1.0, 0.9, 0.7, 0.4, 0.15, 0.8),
    "C": (0.6, 0.9, 0.7, 0.5, 0.3, 0.1, 0.5),
    "D": (0.3, 0.7, 0.5, 0.3, 0.15, 0.05, 0.25),
    "E": (0.1, 0.5, 0.3, 0.1, 0.05, 0.02, 0.1),
    "F": (0.4, 0.9, 0.7, 0.5, 0.25, 0.1, 0.4),
}
# A row is the source's evaluation; its columns are that word alone, then the intelligence's assessment from A to E.
_THREE_FIVE_TWO = {
    "reliable": (1.0, 1.0, 0.95, 0.7, 0.5, 0.1),
    "untested": (0.5, 0.7, 0.8, 0.5, 0.3, 0.05),
    "not reliable": (0.1, 0.3, 0.5, 0.1, 0.1, 0.02),
}

READY: dict[str, dict[str, float]] = {
    "admiralty": {
        letter + digit: weight
        for letter, row in _ADMIRALTY.items()
        for digit, weight in zip(["", *"123456"], row, strict=True)
    },
    "3x5x2": {word: row[0] for word, row in _THREE_FIVE_TWO.items()}
    | {
        f"{digit}{letter}": weight
        for digit, row in enumerate(_THREE_FIVE_TWO.values(), start=1)
        for letter, weight in zip("ABCDE", row[1:], strict=True)
    },
}
_RANGES = {"admiralty": "A to F, A1 to F6", "3x5x2": "1A to 3E, reliable, untested, not reliable"}
# The last letter of a 3x5x2 grade says who may be told, and nothing of whether the report is true.
_HANDLING = re.compile(r"(?<=^[123][a-e])[pc]$")


def _key(grade: str) -> str:
    """'b-2' and 'B 2' are 'B2', but 'A-' is not 'A'."""
    return re.sub(r"\s+|(?<=\w)[-/_](?=\w)", "", grade.casefold())


class Grades(Section):
    tables: list[Literal["admiralty", "3x5x2"]] = Field(default_factory=list)
    ungraded: Probability
    weights: dict[str, Probability] = Field(default_factory=dict)

    @cached_property
    def _by_key(self) -> dict[str, float]:
        tables = [*(READY[name] for name in self.tables), self.weights]
        return {_key(grade): weight for table in tables for grade, weight in table.items()}

    def weight(self, grade: str) -> float | None:
        """None for a grade that the model does not know."""
        key = _key(grade)
        return self._by_key.get(key, self._by_key.get(_HANDLING.sub("", key)))

    @property
    def choices(self) -> str:
        """The known grades, for a message."""
        return ", ".join([*(_RANGES[name] for name in self.tables), *self.weights]) or "(none)"

    @model_validator(mode="after")
    def _grades_are_distinct(self) -> Self:
        seen: dict[str, str] = {}
        for grade in self.weights:
            if (other := seen.setdefault(_key(grade), grade)) != grade:
                raise KeyProblemError(f"a file could not tell this grade from {other}. Keep one.", "weights", grade)
        return self
