"""The whole graph as plain records and back, over Bolt, so that it works on any server and while that runs."""

from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal
from uuid import uuid4

import numpy as np

from forewarn.errors import InputError, ServiceError
from forewarn.graph.client import Graph, Reader, Row, Transaction, cypher

BATCH = 5000


def records(graph: Graph, kind: Literal["nodes", "relationships"]) -> Iterator[Row]:
    """Rows fit for JSON. A value that JSON lacks is tagged: {"time": "..."}."""
    with graph.session(fetch_size=BATCH) as session:
        for record in session.run(cypher(f"backup/{kind}")):
            row = dict(zip(record.keys(), record, strict=True))
            values = [
                {"bytes": b64encode(one).decode()} if isinstance(one, bytes) else one for one in row.pop("values")
            ]
            yield {"properties": dict(zip(row.pop("keys"), values, strict=True)), **row}


def is_half_restored(reader: Reader) -> bool:
    return bool(reader.row("backup/occupancy")["restoring"])


def refuse_used(reader: Reader) -> None:
    found = reader.row("backup/occupancy")
    if found["used"] and not found["restoring"]:
        raise InputError("This graph already holds a case, and was left untouched. Restore into a new home.")


@dataclass(frozen=True)
class Restoration:
    """Fills an empty graph. Until `finish` the graph refuses all other use, and another restore may start over."""

    graph: Graph
    token: str = field(default_factory=lambda: uuid4().hex)

    def begin(self) -> None:
        def claim(tx: Transaction) -> None:
            refuse_used(tx)
            tx.run("backup/begin", token=self.token)

        self.graph.write(claim)
        while self._run("backup/clear")[0]["found"]:
            pass

    def load(self, nodes: Iterable[Row], relationships: Iterable[Row], highest_id: int) -> None:
        new_ids = np.full(highest_id + 1, -1)
        for rows in _batches(nodes):
            for row in rows:
                if "Store" in row["labels"]:
                    row["plain"]["format"] = 0
            (ids,) = self._run("backup/create_nodes", rows=rows)
            new_ids[ids["old"]] = ids["new"]
        for rows in _batches(relationships):
            # An end can be missing only if it was made while the backup ran, by a writer that needs no lease.
            whole = [row for row in rows if max(row["start"], row["end"]) <= highest_id]
            moved = [row | {end: int(new_ids[row[end]]) for end in ("start", "end")} for row in whole]
            self._run("backup/create_relationships", rows=moved)

    def finish(self, graph_format: int) -> None:
        self._run("backup/finish", format=graph_format)

    def _run(self, name: str, **parameters: Any) -> list[Row]:
        def fenced(tx: Transaction) -> list[Row]:
            if tx.rows("backup/fence") != [{"token": self.token}]:
                raise ServiceError("Another restore into this graph has begun, so this one has stopped.")
            return tx.rows(name, **parameters)

        return self.graph.write(fenced)


def _batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    untagged = map(_by_tag, rows)
    while batch := list(islice(untagged, BATCH)):
        yield batch


def _by_tag(row: Row) -> Row:
    """The row with its properties sorted by how Cypher must read them."""
    groups: dict[str, Row] = {"plain": {}, "time": {}, "times": {}, "date": {}}
    for key, value in row.pop("properties").items():
        tag, content = next(iter(value.items())) if isinstance(value, dict) else ("plain", value)
        if tag == "bytes":
            tag, content = "plain", b64decode(content)
        groups[tag][key] = content
    return row | groups
