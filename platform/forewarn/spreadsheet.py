"""The one CSV writer. What it writes opens in a spreadsheet without running anything."""

from collections.abc import Iterable, Iterator
from typing import IO

import polars as pl

ROWS_A_CHUNK = 50_000

# A spreadsheet may skip leading blanks, and some also take the full-width signs.
_FORMULA = r"^('*(?:[\t\r\n]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20]))"
_TEXT = pl.selectors.by_dtype(pl.String, pl.Categorical) | pl.selectors.enum()


def csv_chunks(frames: pl.DataFrame | Iterable[pl.DataFrame], *, phones: bool = False) -> Iterator[str]:
    """Frames with the same columns as one CSV text, in pieces. Numbers keep full precision.

    With `phones`, a plus and digits alone stay as they are: a spreadsheet misreads that, but runs nothing.
    """
    header = True
    for frame in [frames] if isinstance(frames, pl.DataFrame) else frames:
        if header:
            names = pl.DataFrame([frame.columns], orient="row")
            yield _guarded(names).write_csv(include_header=False)
            header = False
        for chunk in frame.iter_slices(ROWS_A_CHUNK):
            yield _guarded(chunk, phones).write_csv(include_header=False, datetime_format="%Y-%m-%dT%H:%M:%S%.f%:z")


def write_csv(frames: pl.DataFrame | Iterable[pl.DataFrame], file: IO[str], *, phones: bool = False) -> None:
    """Open a file with newline="", as for the csv module."""
    file.writelines(csv_chunks(frames, phones=phones))


def unguarded(text: pl.Expr) -> pl.Expr:
    """Text as it was before it was written, for a file that comes back."""
    bare = text.str.strip_prefix("'")
    return pl.when(bare.str.contains(_FORMULA)).then(bare).otherwise(text)


def _guarded(frame: pl.DataFrame, phones: bool = False) -> pl.DataFrame:
    """Lists joined by `;`, and an apostrophe before any text that a spreadsheet would take for a formula."""
    flat = frame.with_columns(pl.selectors.list().cast(pl.List(pl.String)).list.join(";").replace("", None))
    text = _TEXT.cast(pl.String).str.replace(_FORMULA, "'${1}")
    return flat.with_columns(text.str.replace(r"^'(\+[0-9]+)$", "${1}") if phones else text)
