"""Array types, and the way from a frame's ids to an array's rows."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_FEW = 3000  # values, below which a dict is quicker than starting a join


def schema(columns: Mapping[str, Any]) -> pl.Schema:
    """`pl.Schema`, for a mapping of mixed types, which mypy cannot match to its signature."""
    return pl.Schema(columns)


def positions(values: pl.Series, among: pl.Series | list[str]) -> Ints:
    """Where each value stands in `among`, which holds no repeats; -1 for one that is not there."""
    if len(values) + len(among) < _FEW:
        place = {value: at for at, value in enumerate(among if isinstance(among, list) else among.to_list())}
        return np.array([place.get(value, -1) for value in values.cast(pl.String).to_list()], dtype=np.int64)
    places = pl.DataFrame({"value": among}, schema={"value": pl.String}).with_row_index("place")
    found = values.cast(pl.String).to_frame("value").join(places, on="value", how="left", maintain_order="left")
    return found["place"].cast(pl.Int64).fill_null(-1).to_numpy()


def latest(happens: Flags) -> Ints:
    """For slices x anything: the row in which it last happened, up to and with each row; -1 before the first time."""
    rows: Ints = np.maximum.accumulate(np.where(happens, np.arange(len(happens))[:, None], -1), axis=0)
    return rows


def by_slice(frame: pl.DataFrame) -> dict[int, pl.DataFrame]:
    return {int(number): part for (number,), part in frame.partition_by("slice", as_dict=True).items()}


def as_list_column(matrix: Floats) -> pl.Series:
    """Each row as a list; null where the matrix has no columns."""
    kind = pl.List(pl.Float64)
    if not matrix.size:
        return pl.repeat(None, len(matrix), dtype=kind, eager=True)
    return pl.Series(np.ascontiguousarray(matrix)).cast(kind)
