"""From a model file's text to a Model, or to a list of mistakes with their lines."""

import re
import tomllib
from collections.abc import Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from forewarn.errors import InputError
from forewarn.model.spec.model import Model
from forewarn.model.spec.section import KeyProblemError

_HEADER = re.compile(r"\s*\[+([^\]=]+)\]+\s*(#.*)?$")
_ASSIGNMENT = re.compile(r"\s*([^\s=#{\[][^=]*)=")


def parse_model(text: str, name: str = "model.toml") -> Model:
    """`name` is what error messages call the file."""
    text = text.removeprefix("\ufeff")
    try:
        return Model.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{name} is not valid TOML: {error}. Text needs double quotes, and decimals a point."
        ) from None
    except ValidationError as error:
        raise InputError("\n".join(_describe(problem, text, name) for problem in error.errors())) from None


def _describe(problem: ErrorDetails, text: str, name: str) -> str:
    cause = problem.get("ctx", {}).get("error")
    path = [str(key) for key in (*problem["loc"], *(cause.path if isinstance(cause, KeyProblemError) else ()))]
    if cause is not None:
        message = str(cause)
    elif problem["type"] == "missing":
        message = "this key is missing. Add it; `forewarn model template` shows an example."
    elif problem["type"] in ("model_type", "dict_type"):
        message = f"should be a table of keys, not {problem['input']!r}."
    else:
        message = f"{problem['msg'].removeprefix('Input ')}, not {problem['input']!r}."
    line = _line_of(path, text)
    return f"{name}{f', line {line}' if line else ''}, {'.'.join(path)}: {message}"


def _line_of(path: Sequence[str], text: str) -> int | None:
    """The first line that spells out the most of a key's path, since tomllib keeps no positions."""
    best, depth = None, 0
    table: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if header := _HEADER.match(line):
            table = here = _keys(header[1])
        elif assignment := _ASSIGNMENT.match(line):
            here = table + _keys(assignment[1])
        else:
            continue
        shared = min(len(here), len(path))
        if shared > depth and here[:shared] == list(path[:shared]):
            best, depth = number, shared
    return best


def _keys(dotted: str) -> list[str]:
    return [key.strip().strip("\"'") for key in dotted.split(".")]
