"""Keeps sources' names from those who lack the grant. `use_case` passes every argument and every answer through this.

Reading queries give such a user references already (source_references.py). Left for here are whole records, the answers
of changes, which must read the true names, and what people have typed. A value is known by the name of its field.
"""

import json
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import fields, is_dataclass, replace
from functools import cached_property, lru_cache
from pathlib import PurePath
from typing import Any, TypeVar, cast

import polars as pl

from forewarn.casework.privacy.mentions import Mentions, distinctive
from forewarn.errors import ForewarnError, InputError, ServiceError
from forewarn.graph.answers import Answer
from forewarn.graph.client import Graph
from forewarn.source_references import References, is_reference

T = TypeVar("T")

WITHHELD = "[withheld]"
_SOURCES = ("source", "sources")
_TYPED = ("reason", "withdrawn", "note", "reference", "event", "given_event")
# These hold typed text only in a record that has the other field: an observation, and a note.
_TYPED_BESIDE = {"id": "source", "text": "subject"}
_FIELDS = {*_SOURCES, *_TYPED, *_TYPED_BESIDE, "file"}

# Gives a text's replacement, from its field's name, the text, and the record that holds it.
Rewrite = Callable[[str, str, Mapping[str, Any]], str]


class SourceNames:
    """For one call by one `user`. `graph` is asked only if need be, and must give the true names."""

    def __init__(self, graph: Callable[[], Graph], references: References, user: str, granted: bool) -> None:
        self._graph, self._references, self._user, self._granted = graph, references, user, granted
        self._resolved_any = False

    def resolved(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """The arguments of a change, with the name in place of each reference that is given as a source."""
        if not self._granted and isinstance(asked := arguments.get("source"), str) and not is_reference(asked.strip()):
            raise InputError("Give the source by its reference, such as S-7KQ2M4XA, as its reports show it.")
        found: dict[str, Any] = _rewritten(arguments, self._name)
        return found

    def hidden(self, answer: T) -> T:
        return answer if self._granted else cast(T, _rewritten(answer, self._hide))

    def hide_in_error(self, error: ForewarnError) -> None:
        """Only after a reference was resolved. Other errors quote what was typed, and would confirm a guess."""
        if self._resolved_any and not self._granted:
            error.args = (self._replaced(str(error), Mentions(self._by_reference.values())),)

    def _name(self, field: str, text: str, _: Mapping[str, Any]) -> str:
        if field not in _SOURCES or not is_reference(text.strip()):
            return text
        if (name := self._by_reference.get(text.strip().upper())) is None:
            raise InputError(f"There is no source {text.strip()}. Copy its reference from one of its reports.")
        self._resolved_any = True
        return name

    def _hide(self, field: str, text: str, record: Mapping[str, Any]) -> str:
        text = self._references.unmarked(text)  # a shipped query's rows come past the gate, still marked
        if field in _SOURCES:
            return self._references.of(text)
        if field in ("evidence", "arguments"):  # what an alert has frozen, and a waiting change, as JSON
            return json.dumps(self.hidden(json.loads(text)), ensure_ascii=False)
        if self._user in (record.get("by"), record.get("actor")):
            return text
        about_a_file = record.get("kind") == "file"
        # A file may be called after a source that is not known yet, or in a way that no search would find.
        if field == "file" or (about_a_file and field == "subject"):
            return f"file-{self._references.code(text)}{PurePath(text).suffix[:8]}"
        if field in _TYPED or _TYPED_BESIDE.get(field, "") in record:
            return self.hide_in_text(text)
        return text

    def hide_in_text(self, text: str) -> str:
        """With a reference in place of each known source's name."""
        if self._granted:
            return text
        return WITHHELD if self._mentions is None else self._replaced(text, self._mentions)

    def _replaced(self, text: str, mentions: Mentions) -> str:
        return mentions.replace(text, lambda names: self._references.of(min(names)))

    @cached_property
    def _by_reference(self) -> dict[str, str]:
        return {self._references.of(row["name"]): row["name"] for row in self._graph().rows("sources/names")}

    @cached_property
    def _mentions(self) -> Mentions | None:
        """None while Neo4j is down. A source who is also a suspect is left out, since replacing would expose them."""
        try:
            rows = self._graph().rows("sources/names")
        except ServiceError:
            return None
        return _mentions_of(tuple(row["name"] for row in rows if not row["listed"]))


@lru_cache(maxsize=1)
def _mentions_of(names: tuple[str, ...]) -> Mentions:
    return Mentions(filter(distinctive, names))


def _rewritten(value: Any, rewrite: Rewrite, field: str = "", record: Mapping[str, Any] | None = None) -> Any:
    """Goes through lists, mappings, dataclasses and frames. What does not change is handed back, and not a copy."""
    if isinstance(value, str):
        return rewrite(field, value, record) if value and record else value
    if isinstance(value, pl.DataFrame):
        return _rewritten_frame(value, rewrite)
    if isinstance(value, Answer):
        records = (dict(zip(value.columns, row, strict=True)) for row in value.rows)
        return replace(value, rows=[list((row | _changes(row, rewrite)).values()) for row in records])
    if type(value) in (list, tuple):
        items = [_rewritten(item, rewrite, field, record) for item in value]
        return value if all(new is old for new, old in zip(items, value, strict=True)) else type(value)(items)
    if isinstance(value, dict):
        return value | changes if (changes := _changes(value, rewrite)) else value
    if is_dataclass(value) and not isinstance(value, type):
        changes = _changes({each.name: getattr(value, each.name) for each in fields(value)}, rewrite)
        value = copy(value) if changes else value
        for name, item in changes.items():
            object.__setattr__(value, name, item)
    return value


def _changes(record: Mapping[str, Any], rewrite: Rewrite) -> dict[str, Any]:
    return {key: new for key, old in record.items() if (new := _rewritten(old, rewrite, key, record)) is not old}


def _rewritten_frame(frame: pl.DataFrame, rewrite: Rewrite) -> pl.DataFrame:
    """Row by row, so only if a column's name calls for it: an export has millions."""
    wanted = {name for name in _FIELDS & set(frame.columns) if _TYPED_BESIDE.get(name, name) in frame.columns}
    if not wanted:
        return frame
    texts = frame.select(pl.selectors.by_dtype(pl.String, pl.List(pl.String)))
    rows = [row | _changes(row, rewrite) for row in texts.iter_rows(named=True)]
    return frame.with_columns(pl.DataFrame(rows, texts.schema))
