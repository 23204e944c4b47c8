"""A query's header: the comment lines at its top, which give its question and its parameters.

// Who has the highest threat?
// $limit: integer = 20  How many to list
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from pydantic import FiniteFloat, TypeAdapter, ValidationError

from forewarn.errors import InputError, suggest

TYPES: dict[str, Any] = {"text": str, "integer": int, "number": FiniteFloat, "boolean": bool}
_PARAMETER = re.compile(r"\$(\w+): (\w+)(?: = (\".*?\"|\S+))?(?: +(.*))?")


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    required: bool
    default: Any
    description: str

    def read(self, value: Any) -> Any:
        try:
            return TypeAdapter(TYPES[self.type]).validate_python(value)
        except ValidationError:
            raise InputError(f"The parameter '{self.name}' is of type {self.type}, and {value!r} is not.") from None


@dataclass(frozen=True)
class Query:
    """`owner` is None for a query that ships with Forewarn."""

    name: str
    text: str
    owner: str | None = None
    shared: bool = True

    @property
    def question(self) -> str:
        return " ".join(line for line in self._header() if line and not line.startswith("$"))

    @property
    def parameters(self) -> list[Parameter]:
        matches = filter(None, map(_PARAMETER.fullmatch, self._header()))
        return [_parameter(match) for match in matches if match[2] in TYPES]

    def arguments(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Typed values for what a user typed. Where the header does not say, JSON is JSON and the rest is text."""
        declared = {parameter.name: parameter for parameter in self.parameters}
        values = {}
        for name, value in given.items():
            if declared and name not in declared and f"${name}" not in self.text:
                raise InputError(f"The query has no parameter '{name}'. {suggest(name, declared)}")
            values[name] = declared[name].read(value) if name in declared else _guess(value)
        for name, parameter in declared.items():
            if parameter.required and name not in values:
                raise InputError(f"Give the parameter '{name}' ({parameter.description or parameter.type}).")
            values.setdefault(name, parameter.default)
        return values

    def _header(self) -> list[str]:
        lines = takewhile(lambda line: line.startswith("//"), self.text.lstrip().splitlines())
        return [line.removeprefix("//").strip() for line in lines]


def _parameter(match: re.Match[str]) -> Parameter:
    name, kind, default, description = match.groups()
    return Parameter(name, kind, default is None, _guess(default), description or "")


def _guess(value: Any) -> Any:
    try:
        return json.loads(value, parse_constant=str) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        return value
