"""CSV and its relatives, row by row."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO

from forewarn.errors import InputError
from forewarn.intake.read import limits

Row = tuple[int, list[str]]  # the line on which it starts, and its cells

_SEPARATORS = "\t;|,"
_NAMED = {"tab": "\t", "\\t": "\t", "space": " "}


def bounded_lines(text: IO[str], name: str) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(limits.ROW_CHARACTERS), ""), 1):
        if len(line) == limits.ROW_CHARACTERS:
            raise InputError(
                f"{name}, line {number}: longer than the limit of {limits.ROW_CHARACTERS:,} characters a row."
            )
        yield line


def find_separator(text: IO[str], name: str, given: str | None) -> str:
    """The separator that splits the opening lines most evenly. Leaves the text at its start."""
    if given:
        separator = _NAMED.get(given, given)
        if len(separator) != 1 or separator in '"\r\n':
            raise InputError(f"--separator takes one character, 'tab' or 'space', but got '{given}'.")
        return separator
    sample = "".join(islice(bounded_lines(text, name), 200))
    text.seek(0)
    if declared := re.match(r'"?sep=([^"\r\n])"?[\r\n]', sample):
        return declared[1]
    lines = [line for line in re.sub(r'"[^"]*"', "_", sample).splitlines() if line.strip()]

    def evenness(separator: str) -> int:
        widths = Counter(line.count(separator) for line in lines if separator in line)
        return max((rows * 1000 + width for width, rows in widths.items()), default=0)

    best = max(_SEPARATORS, key=evenness)
    # Times and names hold spaces too, so a space separates only where nothing else does.
    spaced = sum(" " in line.strip() for line in lines)
    last_has_best = bool(lines) and best in lines[-1]
    if sum(best in line for line in lines) * 2 < spaced and not last_has_best and spaced * 2 > len(lines):
        return " "
    return best if evenness(best) else ","


def _find_quote(text: IO[str], name: str, separator: str) -> str:
    """An apostrophe only where it quotes every field of most lines. Elsewhere it is part of the text."""
    lines = [line.strip() for line in islice(bounded_lines(text, name), 200) if separator in line]
    text.seek(0)
    field, between = "(?:'(?:[^']|'')*'|[0-9.]*)", re.escape(separator)
    quoted = sum("'" in line and bool(re.fullmatch(f"{field}(?:{between}{field})+", line)) for line in lines)
    stray = any(re.search(r"\w'\w", line) for line in lines)
    return "'" if quoted and quoted * 2 >= len(lines) and not stray and separator not in ".' " else '"'


def read_rows(text: IO[str], name: str, separator: str) -> Iterator[Row]:
    held: list[str] = []

    def lines() -> Iterator[str]:
        for line in bounded_lines(text, name):
            held.append(line)
            yield line.strip().replace("\t", " ") + "\n" if separator == " " else line

    reader = partial(
        csv.reader, delimiter=separator, quotechar=_find_quote(text, name, separator), skipinitialspace=True
    )
    number = 1
    try:
        for cells in reader(lines()):
            if len(held) > 1:
                # A stray quote would swallow the rows below it, so a row of several lines must be flawless.
                next(reader(held, strict=True))
            yield number, cells
            number += len(held)
            held.clear()
    except csv.Error as error:
        if len(held) > 1:
            cause = "a quotation mark opens a field and is not closed. Close it or remove it"
        else:
            cause = f"a field is longer than the limit of {limits.FIELD_CHARACTERS:,} characters"
        raise InputError(f"{name}, line {number}: {cause}.") from error
