"""Opens a file of any supported format as rows of text. The content decides the format, not the name."""

import gzip
import io
import json
import re
import shutil
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

import polars as pl

from forewarn.errors import InputError
from forewarn.intake.options import Options
from forewarn.intake.read import delimited, limits, workbooks
from forewarn.intake.read.delimited import Row
from forewarn.intake.read.spool import no_room
from forewarn.intake.read.text import find_encoding

_UNREAD = {b"%PDF": "a PDF", b"7z\xbc\xaf": "an archive", b"Rar!": "an archive", b"SQLi": "a SQLite database"}
_UNREAD_TEXT = {
    r"(?is)<(?=.*<(?:!doctype html|html|table)\b)(?!.*<Workbook\b)": "a web page (HTML)",
    r"<(?:[?!]|[\w:.-]+[\s/>])": "XML",
    r"\{\\rtf": "a text document (RTF)",
}


@dataclass(frozen=True)
class Source:
    rows: Iterator[Row]
    share_read: Callable[[], float]
    separator: str = ","
    named: bool = False  # the first row is certain to be the header


@contextmanager
def open_source(path: Path, name: str, kind: str, options: Options, note: Callable[[str], None]) -> Iterator[Source]:
    with ExitStack() as stack:
        stream = _unpacked(path, name, stack)
        size = max(stream.seek(0, io.SEEK_END), 1)
        stream.seek(0)
        magic = stream.read(4)
        stream.seek(0)

        def share() -> float:
            return stream.tell() / size

        if magic in _UNREAD:
            raise InputError(f"{name} is {_UNREAD[magic]}. Save the table as xlsx or CSV.")
        if magic in (workbooks.ZIP, workbooks.XLS):
            yield Source(workbooks.read_rows(stream, name, size, kind, options), share)
        elif magic == b"PAR1":
            yield _parquet(stream, name)
        else:
            encoding = find_encoding(stream, name, options.encoding, note)
            text = io.TextIOWrapper(stream, encoding, newline="")
            opening = re.sub(r"^\s*((```|//|#).*\s*)*", "", text.read(4096))
            text.seek(0)
            for mark, what in _UNREAD_TEXT.items():
                if re.match(mark, opening):
                    raise InputError(f"{name} is {what}, which is not read. Save its table as xlsx or CSV.")
            if opening.startswith("[") and opening[1:].lstrip().startswith("{"):
                records = _json_array(text, name, size)
                yield Source(_json_rows(lambda: enumerate(records, 1)), share, named=True)
            elif opening.startswith("{"):
                yield Source(_json_rows(partial(_json_lines, text, name)), share, named=True)
            else:
                separator = delimited.find_separator(text, name, options.separator)
                yield Source(delimited.read_rows(text, name, separator), share, separator)


def _unpacked(path: Path, name: str, stack: ExitStack) -> IO[bytes]:
    """The file's bytes in a stream that can be read twice, even if they come gzipped or through a pipe."""
    try:
        stream: IO[bytes] = stack.enter_context(path.open("rb"))
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from error
    if not stream.seekable():
        piped, stream = stream, stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(piped, stream)
    size = stream.seek(0, io.SEEK_END)
    if size > limits.FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {limits.in_words(limits.FILE_BYTES)}. Split it.")
    stream.seek(0)
    if stream.read(2) != b"\x1f\x8b":
        return stream
    stream.seek(0)
    plain = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    try:
        with gzip.open(stream) as packed:
            while block := packed.read(2**20):
                plain.write(block)
                limits.check_unpacked(name, size, plain.tell())
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name} is a damaged or cut-off gzip file. Copy it again.") from error
    except OSError as error:
        raise no_room(error) from error
    return plain


def _parquet(stream: IO[bytes], name: str) -> Source:
    done, total = 0, 1

    def rows() -> Iterator[Row]:
        nonlocal done, total
        try:
            table = pl.scan_parquet(stream)
            schema = table.collect_schema()
            total = max(table.select(pl.len()).collect().item(), 1)
            yield 0, schema.names()
            texts = table.select(_parquet_text(column, kind) for column, kind in schema.items())
            size = 0
            for start in range(0, total, 50_000):
                batch = texts.slice(start, 50_000).collect()
                size += int(batch.estimated_size())
                limits.check_unpacked(name, limits.FILE_BYTES, size)
                for cells in batch.iter_rows():
                    done += 1
                    yield done, list(cells)
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise InputError(f"{name} is a damaged or cut-off Parquet file. Copy it again.") from error

    return Source(rows(), lambda: done / total, named=True)


def _parquet_text(name: str, kind: pl.DataType) -> pl.Expr:
    column = pl.selectors.by_name(name).as_expr()
    if isinstance(kind, pl.Datetime) and kind.time_zone:
        column = column.dt.convert_time_zone("UTC").dt.to_string("%Y-%m-%dT%H:%M:%S%.fZ")
    elif kind == pl.Duration:
        column = (column.dt.total_milliseconds() / 1000).cast(pl.String) + " seconds"
    elif kind == pl.List(pl.String):
        column = column.list.join(";")
    elif kind.is_float():
        column = column.cast(pl.String).str.strip_suffix(".0")
    elif kind.is_nested() or kind == pl.Binary:
        column = pl.when(column.is_not_null()).then(pl.lit("[...]"))
    return column.cast(pl.String).fill_null("").alias(name)


_loads = partial(json.loads, parse_int=str, parse_float=str, parse_constant=str)


def _json_array(text: IO[str], name: str, size: int) -> list[dict[str, Any]]:
    mend = "Write it as JSON Lines: one object a line."
    if size > limits.ARRAY_BYTES:
        raise InputError(
            f"{name} is one JSON array, larger than the limit of {limits.in_words(limits.ARRAY_BYTES)}. {mend}"
        )
    try:
        records: list[Any] = _loads(text.read())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}, line {getattr(error, 'lineno', 1)}: the JSON is damaged or cut off.") from error
    if not all(isinstance(record, dict) for record in records):
        raise InputError(f"{name} is a JSON array that holds more than objects. {mend}")
    return records


def _json_lines(text: IO[str], name: str) -> Iterator[tuple[int, dict[str, Any]]]:
    text.seek(0)
    for number, line in enumerate(delimited.bounded_lines(text, name), 1):
        if not line.strip() or line.lstrip().startswith(("```", "//", "#")):
            continue
        try:
            record = _loads(line)
        except (ValueError, RecursionError):
            record = None
        if not isinstance(record, dict):
            raise InputError(f"{name}, line {number}: JSON Lines has one whole object on each line.")
        yield number, record


def _json_rows(objects: Callable[[], Iterator[tuple[int, dict[str, Any]]]]) -> Iterator[Row]:
    keys: dict[str, None] = {}
    for _, record in objects():  # any line may bring a new key
        keys.update(dict.fromkeys(record))
        if len(keys) > limits.COLUMNS:
            break
    yield 0, [_json_text(key) for key in keys]
    for number, record in objects():
        yield number, [_json_text(record.get(key)) for key in keys]


def _json_text(value: Any) -> str:
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    return "" if value is None else json.dumps(value)
