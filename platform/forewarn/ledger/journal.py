"""The record of each import."""

from dataclasses import dataclass, field, fields
from datetime import UTC, datetime
from typing import Any

from forewarn.errors import NotFoundError
from forewarn.graph.client import Reader, Row

_LAST = 2**62


@dataclass(frozen=True)
class Import:
    id: int
    state: str  # loading, done, undoing, undone, or failed: cut short, and taken back
    action: str  # import, record, correct, enrol, close, merge...
    by: str
    at: datetime
    kinds: list[str] = field(default_factory=list)
    file: str | None = None
    earliest: datetime | None = None  # of its observations
    latest: datetime | None = None
    added: int = 0
    known: int = 0
    changed: int = 0
    rejected: int = 0
    outside: int = 0
    undone_by: str | None = None


def history(reader: Reader, limit: int, before: int | None = None) -> list[Import]:
    """Those that name nobody who is hidden from the reader."""
    return [
        _import(row["import"]) for row in reader.rows("imports/read", low=0, high=(before or _LAST) - 1, limit=limit)
    ]


def find(reader: Reader, import_id: int) -> Import:
    """Whomever it names."""
    return _only(reader.rows("imports/one", id=min(import_id, _LAST)), import_id)


def find_visible(reader: Reader, import_id: int) -> Import:
    number = min(import_id, _LAST)
    return _only(reader.rows("imports/read", low=number, high=number, limit=1), import_id)


def _only(rows: list[Row], import_id: int) -> Import:
    for row in rows:
        return _import(row["import"])
    raise NotFoundError(f"There is no import {import_id}. `forewarn imports` lists them.")


def _import(stored: dict[str, Any]) -> Import:
    values = {each.name: stored[each.name] for each in fields(Import) if stored.get(each.name) is not None}
    for name in values.keys() & {"at", "earliest", "latest"}:
        values[name] = datetime.fromtimestamp(values[name] / 1000, UTC)
    return Import(**values)
