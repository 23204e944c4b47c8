"""Shows how far a long command has got, and how long the rest will take: a bar on a terminal, and lines in a log."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from forewarn.cli.output import printable
from forewarn.progress import OnProgress

LINE_SECONDS = 10.0
# Before this, the pace of a stage says more of its start than of the rest.
SETTLED_SECONDS = 2.0


class Estimate:
    """The time left in the current stage, if it keeps its pace so far."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self.stage, self.share = "", 0.0
        self._began, self._from, self._moved = clock(), 0.0, clock()

    def report(self, stage: str, share: float) -> None:
        if stage != self.stage or share < self.share:
            self._began, self._from = self._clock(), share
        if (stage, share) != (self.stage, self.share):
            self.stage, self.share, self._moved = stage, share, self._clock()

    def __str__(self) -> str:
        now, gained = self._clock(), self.share - self._from
        if gained <= 0 or self.share >= 1 or now - self._began < SETTLED_SECONDS:
            return printable(self.stage)
        left = (self._moved - self._began) / gained * (1 - self.share) - (now - self._moved)
        return f"{printable(self.stage)}: {self.share:.0%}" + (f", about {_roughly(left)} left" if left > 0 else "")


def _roughly(seconds: float) -> str:
    if seconds < 90:
        return f"{math.ceil(seconds / 5) * 5} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


@contextmanager
def showing_progress(beside_output: bool = False) -> Iterator[OnProgress]:
    """On standard error. With `beside_output`, not where it would run into the rows that the command prints."""
    estimate = Estimate()
    if beside_output and sys.stdout.isatty():
        yield estimate.report
        return
    with _bar(estimate) if sys.stderr.isatty() else _lines(estimate):
        yield estimate.report


@contextmanager
def _bar(estimate: Estimate) -> Iterator[None]:
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    def draw() -> Table:
        line = Table.grid(padding=(0, 1))
        if estimate.stage:
            line.add_row(ProgressBar(1, estimate.share, width=30, pulse=not estimate.share), Text(str(estimate)))
        return line

    with Live(console=Console(stderr=True), get_renderable=draw, transient=True, redirect_stdout=False):
        yield


@contextmanager
def _lines(estimate: Estimate) -> Iterator[None]:
    stop = threading.Event()

    def keep_saying() -> None:
        while not stop.wait(LINE_SECONDS):
            if estimate.stage:
                click.echo(f"{estimate} ...", err=True)

    threading.Thread(target=keep_saying, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
