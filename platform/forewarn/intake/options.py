"""What a user says about a file that the file does not say itself."""

import shlex
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

from forewarn.errors import InputError

AS_IS = "as-is"  # for `unit`: amounts are stored as they are written
UNLISTED = ("refuse", "drop", "keep")


@dataclass(frozen=True)
class Options:
    """A mapping. Each field is the command-line option of the same name."""

    kind: str | None = None
    map: dict[str, str] = field(default_factory=dict)  # field to a column's name, or its number from 1
    set: dict[str, str] = field(default_factory=dict)  # field to the value of every row
    value: dict[str, str] = field(default_factory=dict)  # FIELD:WORD to a name, or to nothing to leave those rows out
    unit: str | None = None
    time_format: str | None = None
    origin: str | None = None
    zone: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    region: str | None = None
    unlisted: str | None = None  # one of UNLISTED; by default the first

    def __post_init__(self) -> None:
        if self.unlisted not in (None, *UNLISTED):
            raise InputError(f"--unlisted takes {', '.join(UNLISTED)}, but got '{self.unlisted}'.")

    @property
    def admits_unlisted(self) -> bool:
        return self.unlisted in ("drop", "keep")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    def __str__(self) -> str:
        words = []
        for name, value in self.given().items():
            for each in map("=".join, value.items()) if isinstance(value, dict) else [value]:
                words += [f"--{name.replace('_', '-')}", each]
        return shlex.join(words)

    def over(self, saved: "Options") -> "Options":
        """These options, with a saved mapping filling the gaps."""
        columns = {name: column for name, column in saved.map.items() if name not in self.set} | self.map
        values = {name: value for name, value in saved.set.items() if name not in self.map} | self.set
        pairs = {"map": columns, "set": values, "value": saved.value | self.value}
        return Options(**saved.given() | self.given() | pairs)


def parse_pairs(pairs: Iterable[str], option: str) -> dict[str, str]:
    parsed = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option} takes FIELD=..., but got '{pair}'.")
        parsed[name.strip()] = value.strip()
    return parsed
