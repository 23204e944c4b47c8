"""What ten times the observations cost, and the disk that a year takes: `python -m benchmarks.growth PART`.

`commands` gives the same people and slices ten times the observations. Time should grow no more than tenfold, and
memory hardly at all. `disk` keeps a year of weekly slices at three sizes.
"""

from dataclasses import replace
from pathlib import Path

import click

from benchmarks.commands import Spent
from benchmarks.generator import Size
from benchmarks.pages import BUSIEST, YEAR
from benchmarks.slices import Bench, bench
from forewarn.casework.analysis import queries
from forewarn.local import services

SLICES = 10
SIZE = Size(suspects=2_000, ties=20_000, observations=4_000)
SCALES = (0.002, 0.01, 0.03)


def spent_on(case: Bench) -> dict[str, Spent]:
    spent = {"import": case.command("import", case.generator.write_slices(case.folder / "feed", 1, SLICES))}
    case.update(SLICES)
    busiest = queries.run_query(case.desk, BUSIEST).rows[0][0]
    return spent | {
        "export ties --history": case.command("export", "ties", "--history"),
        "export suspects --history": case.command("export", "suspects", "--history"),
        "backup": case.command("backup", case.folder / "backup.zip"),
        "report, of the busiest suspect": case.command("report", busiest),
        "erase, of the same": case.command("erase", busiest, "--reason", "A benchmark.", "--yes"),
    }


def store_megabytes(case: Bench) -> float:
    """Of the graph and its indexes, once Neo4j has written everything out. Its log is bounded, and left out."""
    home = case.desk.settings.home
    services.down(home)
    files = Path(home, "neo4j/data/databases/neo4j").rglob("*")
    return sum(file.stat().st_size for file in files if file.is_file()) / 1e6


@click.group()
def main() -> None:
    pass


@main.command()
@click.option("--scale", default=1.0)
def commands(scale: float) -> None:
    size, sides = SIZE.scaled(scale), []
    for times in (1, 10):
        with bench(replace(size, observations=size.observations * times)) as case:
            sides.append(spent_on(case))
    for (name, few), many in zip(sides[0].items(), sides[1].values(), strict=True):
        click.echo(
            f"{name:32} {many.seconds:5.1f} s / {few.seconds:4.1f} s = {many.seconds / few.seconds:4.1f}; "
            f"{many.megabytes:4.0f} MB / {few.megabytes:4.0f} MB = {many.megabytes / few.megabytes:.2f}"
        )


@main.command()
@click.option("--scale", "scales", default=SCALES, multiple=True, type=float)
def disk(scales: tuple[float, ...]) -> None:
    for scale in scales:
        with bench(Size(chance=True).scaled(scale)) as case:
            case.observe(YEAR)
            case.update(YEAR)
            click.echo(f"{case.size}: {store_megabytes(case):,.0f} MB")


if __name__ == "__main__":
    main()
