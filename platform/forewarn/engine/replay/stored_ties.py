"""Reads the ties as they are stored, a shard at a time.

Reading the ids of both ends takes as long as all the rest of a tie. So ends come as Neo4j's own numbers, and each
suspect's id is read once. Those numbers are used again after a deletion, so keep a reader for one run at most.
"""

from typing import Any

import polars as pl

from forewarn.graph.client import Reader, as_lists
from forewarn.model.arrays import schema
from forewarn.model.records import Pairs
from forewarn.model.ties.dormancy import AWAKE
from forewarn.model.ties.states import PAIR, TIE_STATE

STORED = schema({"element": pl.Int64, "due": pl.Int64, **TIE_STATE})
LAST_DUE = 2**62
_NUMBERED = {**STORED, **dict.fromkeys(PAIR, pl.Int64)}
_ENDS = {"node": pl.Int64, "id": pl.String}


class StoredTies:
    """Each method gives the columns of STORED."""

    def __init__(self, reader: Reader) -> None:
        self._reader, self._ends = reader.whole, pl.DataFrame(schema=_ENDS)

    def due(self, buckets: list[int], first: int = AWAKE, last: int = LAST_DUE) -> pl.DataFrame:
        return self._read("ties/due", buckets=buckets, first=first, last=last)

    def of_pairs(self, pairs: Pairs) -> pl.DataFrame:
        return self._read("ties/of_pairs", **as_lists(pairs))

    def of_people(self, ids: list[str], buckets: list[int]) -> pl.DataFrame:
        return self._read("ties/of_people", ids=ids, buckets=buckets)

    def _read(self, name: str, **parameters: Any) -> pl.DataFrame:
        ties = self._reader.columns(name, _NUMBERED, **parameters)
        nodes = pl.concat([ties["a"], ties["b"]]).unique().sort()
        if unknown := nodes.filter(~nodes.is_in(self._ends["node"].implode())).to_list():
            self._ends = pl.concat([self._ends, self._reader.columns("ties/ends", _ENDS, nodes=unknown)], rechunk=True)
        for end in PAIR:
            named = ties.join(self._ends, left_on=end, right_on="node", maintain_order="left")
            ties = named.with_columns(pl.col("id").alias(end)).drop("id")
        return ties
