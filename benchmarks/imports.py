"""What an import costs: `python -m benchmarks.imports speed|memory [--scale 0.1]`.

It starts a Neo4j of its own, on loopback, and removes it afterwards. The contacts are heavy-tailed, among
100,000 suspects.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import mkdtemp

import click
import polars as pl

from benchmarks.commands import run_command
from benchmarks.generator import Generator, Size
from forewarn.casework.access import Desk
from forewarn.casework.facts import imports
from forewarn.casework.running.migration import migrate
from forewarn.graph.buckets import buckets_of
from forewarn.graph.client import as_lists
from forewarn.local import services
from forewarn.settings import Settings

BATCH = 20_000
FLOOR = """
MATCH (channel:Channel {name: $channel})
UNWIND range(0, size($time) - 1) AS i
MATCH (sender:Suspect {id: $a[i]})
MATCH (recipient:Suspect {id: $b[i]})
CREATE (sender)-[:SENT]->(contact:Observation:Contact {
  at: datetime({epochMillis: $time[i]}), slice: $slice, bucket: $bucket[i], number: i, import: 0,
  channel: $channel, amount: $amount[i], a: $a[i], b: $b[i]
})-[:TO]->(recipient), (contact)-[:VIA]->(channel)
"""


@contextmanager
def population(scale: float) -> Iterator[tuple[Desk, Generator, Path]]:
    for name in [name for name in os.environ if name.endswith(("_URI", "_URL")) and name.startswith("FOREWARN_")]:
        del os.environ[name]  # it could name a database that this did not start
    folder, generator = Path(mkdtemp(prefix="forewarn-benchmark-")), Generator(Size().scaled(scale))
    try:
        settings = services.up(Settings(folder / "home", {}), ["neo4j"])
        migrate(settings)
        (generator.write_population(folder / "people") / "ties.csv").unlink()
        imports.import_path(Desk.local(settings), folder / "people")
        yield Desk.local(settings), generator, folder
    finally:
        services.down(folder / "home")
        shutil.rmtree(folder)


def floor_seconds(desk: Desk, path: Path, number: int) -> float:
    """Plain batched CREATE of the same nodes and relationships. Reading the file is not on its clock."""
    rows = pl.read_csv(path, try_parse_dates=True)
    rows = rows.with_columns(bucket=buckets_of(rows["a"]))
    began = time.perf_counter()
    with desk.graph.session() as session:
        for (channel,), group in rows.group_by("channel"):
            for batch in group.drop("channel").iter_slices(BATCH):
                session.run(FLOOR, as_lists(batch), channel=channel, slice=number).consume()
    return time.perf_counter() - began


@click.group()
def main() -> None:
    pass


@main.command()
@click.option("--scale", default=1.0)
def speed(scale: float) -> None:
    """One slice's contacts, against the floor: the median of three turns each, after one to warm up."""
    with population(scale) as (desk, generator, folder):
        turns = []
        for number in range(1, 9, 2):
            ours, theirs = (
                generator.write_slices(folder / str(n), n, n) / "contacts.csv" for n in (number, number + 1)
            )
            began = time.perf_counter()
            imports.import_path(desk, ours)
            turns.append((time.perf_counter() - began, floor_seconds(desk, theirs, number + 1)))
            click.echo("  {:.1f} s against {:.1f} s".format(*turns[-1]), err=True)
        seconds, floor = (median(side) for side in zip(*turns[1:], strict=True))
        click.echo(f"import, against the floor: {seconds:.1f} s / {floor:.1f} s = {seconds / floor:.2f} (at most 1.5)")


@main.command()
@click.option("--scale", default=1.0)
def memory(scale: float) -> None:
    """The peak resident memory of `forewarn import` on one file of contacts in no order."""
    with population(scale) as (desk, generator, folder):
        rows = round(5_000_000 * scale)
        path = generator.write_slices(folder / "slices", 1, 28) / "contacts.csv"
        pl.read_csv(path).sample(rows, shuffle=True, seed=1).write_csv(path)
        seconds, megabytes = run_command(desk.settings.home, "import", path)
        click.echo(f"{rows:,} rows in {seconds:.0f} s, with a peak of {megabytes:.0f} MB (at most 1,000)")


if __name__ == "__main__":
    main()
