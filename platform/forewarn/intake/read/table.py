"""A file as a table of text: its header found, its rows spooled, each with its line."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import polars as pl

from forewarn.errors import InputError
from forewarn.intake import columns
from forewarn.intake.options import Options
from forewarn.intake.read import limits, margins
from forewarn.intake.read.delimited import Row
from forewarn.intake.read.formats import Source, open_source
from forewarn.intake.read.spool import Spool
from forewarn.progress import OnProgress

_BATCH_CELLS = 300_000
_BATCH_CHARACTERS = 2**24


@dataclass
class TextTable:
    """Batches have `line`, the row's `width` and `overflow`, and the cells in columns named 0, 1, ..."""

    name: str
    header: list[str] | None = None
    width: int = 0
    separator: str = ","
    batches: Spool = field(default_factory=Spool)
    notes: list[str] = field(default_factory=list)
    title: list[str] = field(default_factory=list)  # the lines above the header
    footer: list[str] = field(default_factory=list)  # the lines of text among and below the rows
    typed: bool = False  # it came from a form or the API, so its header holds the fields' own names

    @property
    def cells(self) -> list[str]:
        return [str(place) for place in range(self.width)]


def read_table(
    path: Path, kind: str, options: Options, name: str, progress: OnProgress | None = None, rows: int | None = None
) -> TextTable:
    table = TextTable(name)
    with open_source(path, name, kind, options, table.notes.append) as source:
        table.separator = source.separator
        body = _find_header(table, source, kind, options)
        for batch in _batches(table, islice(body, rows)):
            table.batches.add(batch)
            if progress:
                progress(f"Reading {kind}", source.share_read())
    return table


def table_of(name: str, records: Iterable[Mapping[str, object]]) -> TextTable:
    """Plain values, as a form or the API brings them, as if they had come in a file."""
    records = list(records)
    header = list(dict.fromkeys(key for record in records for key in record))
    table = TextTable(name, header, len(header), typed=True)
    texts = (["" if record.get(key) is None else str(record[key]) for key in header] for record in records)
    for batch in _batches(table, enumerate(texts, 1)):
        table.batches.add(batch)
    return table


def _is_filled(cells: list[str]) -> bool:
    text = "".join(cells).strip(" \t\0\x1a\u00a0\ufeff")
    return bool(text) and not (len(cells) == 1 and text.startswith("```"))


def _find_header(table: TextTable, source: Source, kind: str, options: Options) -> Iterator[Row]:
    """Notes the header and the width in the table, and returns the rows below the header."""
    rows = (row for row in source.rows if _is_filled(row[1]))
    opening = list(islice(rows, limits.OPENING_ROWS))
    if not opening:
        raise InputError(f"{table.name} is empty. Export it again.")
    place = 0 if source.named else _header_place([cells for _, cells in opening], kind, options)
    header: list[str] = []
    if place is None:
        table.width = max(len(cells) for _, cells in opening)
    else:
        line, header = opening[place]
        table.header = [re.sub(r"^'(.*)'$", r"\1", cell.strip()) for cell in header]
        table.header[0] = table.header[0].lstrip("#%\ufeff ")
        if source.separator == " " and not table.header[0]:
            del table.header[0]
        table.width = len(table.header)
        if place:
            table.notes.append(f"took line {line} as the header, and left out what is above it")
        table.title = [margins.text_of(cells) for _, cells in opening[:place]]
        margins.refuse_table_above(table.name, opening[: place + 1], kind)
        opening = opening[place + 1 :]
        if opening and not source.named and (units := margins.units_row(opening[0][1])) is not None:
            table.notes.append(f"took line {opening.pop(0)[0]} as the columns' types or units")
            for column, unit in units.items():
                if column < table.width:
                    table.header[column] += f" ({unit})"
    if table.width > limits.COLUMNS:
        raise InputError(f"{table.name} has more than the limit of {limits.COLUMNS:,} columns.")
    return chain(opening, rows) if source.named else _records(table, chain(opening, rows), header, kind)


def _records(table: TextTable, rows: Iterable[Row], header: list[str], kind: str) -> Iterator[Row]:
    """Without the rules, totals, footers and repeated headers."""
    width, skipped, section = table.width, list[int](), None
    heading, titles = margins.text_of(header).casefold(), set(table.title)
    for row in rows:
        line, cells = row
        if len(cells) == width and "0" <= cells[0].lstrip("+")[:1] <= "9" and cells.count("") < 2:
            yield row  # as nearly all do
            continue
        text = margins.text_of(cells)
        if text.casefold() == heading:  # extracts joined end to end repeat their header
            if section:
                raise margins.second_table(table.name, section)
        elif text in titles or margins.is_margin(cells, width):
            skipped.append(line)
            if text not in titles and len(table.footer) < limits.FOOTER_LINES:
                table.footer.append(text)
        elif margins.is_header(cells, kind):
            raise margins.second_table(table.name, line)
        else:
            yield row
        if margins.opens_section(cells, table.title):
            section = line
    if skipped:
        lines = ", ".join(map(str, skipped[:10])) + (f" and {len(skipped) - 10:,} more" if skipped[10:] else "")
        table.notes.append(f"left out the rules, totals or footers on line{'s' * (len(skipped) > 1)} {lines}")


def _header_place(rows: list[list[str]], kind: str, options: Options) -> int | None:
    known = columns.known_names(kind, options)
    numbered = [int(column) - 1 for column in options.map.values() if column.isdecimal()]

    def has_digits(cells: list[str]) -> bool:
        return any(re.search(r"\d", cell) for place, cell in enumerate(cells) if place in numbered)

    def score(cells: list[str]) -> int:
        figures = sum(bool(re.match(r"\s*[+-]?\d", cell)) for cell in cells)
        return 0 if numbered and figures else columns.count_known(cells, known)

    scores = [score(cells) for cells in rows]
    best = scores.index(max(scores))
    # One known name may be chance, as in a title, or in a row about a person called 'a'.
    if scores[best] > 1 or (scores[best] == 1 and not numbered):
        return best
    if len(rows) > 1 and not has_digits(rows[0]) and all(has_digits(cells) for cells in rows[1:]):
        return 0
    return margins.unknown_header(rows)


def _batches(table: TextTable, rows: Iterable[Row]) -> Iterator[pl.DataFrame]:
    width = table.width
    schema = {"line": pl.Int64, "width": pl.Int64, "overflow": pl.String} | dict.fromkeys(table.cells, pl.String)
    batch: list[tuple[object, ...]] = []
    characters = 0
    for line, cells in rows:
        size = sum(map(len, cells))
        if size > limits.FIELD_CHARACTERS and max(map(len, cells)) > limits.FIELD_CHARACTERS:
            raise InputError(
                f"{table.name}, line {line}: a field is longer than the limit of "
                f"{limits.FIELD_CHARACTERS:,} characters."
            )
        if len(cells) == width:
            batch.append((line, width, None, *cells))
        else:
            overflow = table.separator.join(cells[width:]) if _is_filled(cells[width:]) else None
            batch.append((line, len(cells), overflow, *cells[:width], *[""] * (width - len(cells))))
        characters += size
        if len(batch) * width >= _BATCH_CELLS or characters >= _BATCH_CHARACTERS:
            yield pl.DataFrame(list(zip(*batch, strict=True)), schema, orient="col")
            batch, characters = [], 0
    yield pl.DataFrame(batch, schema, orient="row")
