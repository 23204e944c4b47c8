"""The result of a free-form query as plain values: rows for a table, nodes and links for a chart."""

import json
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from neo4j import graph, spatial, time


@dataclass
class Answer:
    """Rows hold only what JSON can.

    In a row, a node or a relationship is its properties. For a chart, a node is {key, labels, properties} and
    a link {key, type, start, end, properties}, by key. Both ends of every link are among the nodes.
    """

    columns: list[str]
    rows: list[list[Any]] = field(default_factory=list)
    nodes: dict[str, dict[str, Any]] = field(default_factory=dict)
    links: dict[str, dict[str, Any]] = field(default_factory=dict)
    truncated: bool = False
    warnings: list[str] = field(default_factory=list)
    texts: set[str] = field(default_factory=set, repr=False)

    def add(self, values: list[Any]) -> None:
        self.rows.append([self._plain(value) for value in values])

    def frame(self) -> pl.DataFrame:
        """For CSV. Maps, nested lists and columns of mixed types become JSON."""
        return pl.DataFrame([_column(name, [row[at] for row in self.rows]) for at, name in enumerate(self.columns)])

    def _plain(self, value: Any) -> Any:
        match value:
            case None | int() | float():
                return value
            case str():
                self.texts.add(value)
                return value
            case graph.Node():
                properties = self._plain(dict(value))
                node = {"key": value.element_id, "labels": sorted(value.labels), "properties": properties}
                # A relationship brings only the keys of its ends, which must not replace the whole nodes.
                if value.labels or value.element_id not in self.nodes:
                    self.nodes[value.element_id] = node
                return properties
            case graph.Relationship():
                self._plain(list(value.nodes))
                start, end = (node.element_id for node in value.nodes if node is not None)
                properties = self._plain(dict(value))
                link = {"key": value.element_id, "type": value.type, "start": start, "end": end}
                self.links[value.element_id] = link | {"properties": properties}
                return properties
            case graph.Path():
                self._plain(list(value.relationships))
                return self._plain(list(value.nodes))
            case time.Date() | time.Time() | time.DateTime():
                return value.to_native().isoformat()
            case time.Duration():
                return value.iso_format()
            case list() | spatial.Point():
                return [self._plain(item) for item in value]
            case dict():
                return {key: self._plain(item) for key, item in value.items()}
        return value.hex() if isinstance(value, bytes | bytearray) else str(value)


def plain(value: Any) -> Any:
    """Any value from the graph as one that JSON can hold."""
    return Answer([])._plain(value)


def _column(name: str, values: list[Any]) -> pl.Series:
    kinds = {type(value) for value in values} - {type(None)}
    if kinds == {int, float}:
        return pl.Series(name, values, dtype=pl.Float64)
    if len(kinds) == 1 and kinds <= {bool, int, float}:
        return pl.Series(name, values)
    return pl.Series(name, [as_text(value) for value in values], dtype=pl.String)


def as_text(value: Any) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return ";".join(as_text(item) or "" for item in value)
    return json.dumps(value, ensure_ascii=False)
