"""Prints frames, as a table for a person or as CSV for a program."""

import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    import polars as pl

format_option = click.option(
    "--format", "form", type=click.Choice(["table", "csv"]), default="table", show_default=True
)
# Control characters in a name could rewrite what the terminal shows.
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
WIDEST_PADDING = 60


def show(frames: "pl.DataFrame | Iterable[pl.DataFrame]", form: str = "table") -> None:
    import polars as pl

    from forewarn.spreadsheet import write_csv

    if form == "csv":
        write_csv(frames, sys.stdout)
        return
    frame = frames if isinstance(frames, pl.DataFrame) else pl.concat(frames)
    for line in zip(*map(_padded, frame), strict=True):
        click.echo("  ".join(line).rstrip())


def printable(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def _padded(column: "pl.Series") -> list[str]:
    cells = [printable(_text(value)) for value in [column.name, *column.to_list()]]
    width = min(max(map(len, cells)), WIDEST_PADDING)
    pad = str.rjust if column.dtype.is_numeric() else str.ljust
    return [pad(cell, width) for cell in [cells[0], "-" * width, *cells[1:]]]


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ";".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1000 else f"{value:.1f}"
    return "" if value is None else str(value)


def warn(text: str) -> None:
    click.echo(f"Warning: {text}", err=True)


def say_waiting(purpose: str) -> None:
    click.echo(f"Waiting for {purpose} to end ...", err=True)
